"""An LMS on loopback that speaks LTI 1.3, as strictly as Moodle does, and can be made to misbehave."""

import json
import secrets
import threading
import time
from functools import cache
from html import escape
from urllib.parse import parse_qsl, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa
from flask import Flask, abort, request
from werkzeug.serving import WSGIRequestHandler, make_server

CLAIM = "https://purl.imsglobal.org/spec/lti/claim/"
PICKING = "https://purl.imsglobal.org/spec/lti-dl/claim/"
ROLE = "http://purl.imsglobal.org/vocab/lis/v2/membership#"
CANVAS = "https://canvas.instructure.com/lti/submission"
CLIENT, DEPLOYMENT = "client-1", "7"


@cache
def key(name):
    return rsa.generate_private_key(65537, 2048)


class _Quiet(WSGIRequestHandler):
    def log(self, *_):
        pass


class Served:
    """A WSGI application on a free port of this machine."""

    def __init__(self, app, port=0):
        self._server = make_server("127.0.0.1", port, app, threaded=True, request_handler=_Quiet)
        self.url = f"http://127.0.0.1:{self._server.port}"
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()

    def close(self):
        self._server.shutdown()
        self._server.server_close()


def person(user, name="", email="", number="", role="Learner", **more):
    details = {"name": name, "email": email, "lis_person_sourcedid": number}
    return {"user_id": user, "roles": [ROLE + role], **{k: v for k, v in details.items() if v}, **more}


def refusal(reason):
    """Return the body with which Canvas refuses a call."""
    return {"errors": {"type": "unprocessable_entity", "message": reason}}


class Lms:
    def __init__(self):
        self.people = {"t": person("t", "Tess Teacher", role="Instructor")}
        self.key_name = "first"
        self.tool_key = None
        self.tokens = {}
        self.columns = {}
        """By number: the assessment, and the last score of each user."""
        self.calls = []
        self.page_size = 2
        self.intercept = lambda: None
        """Runs before each request. Whatever it returns is the answer."""
        self.pending = {}
        self.canvas = False
        """Take scores by Canvas's rules, for assignments that allow one attempt."""
        self.submissions = {}
        """By column and user: when Canvas takes the work to have been handed in."""
        app = Flask(__name__)
        app.before_request(self._before)
        app.get("/mod/lti/certs.php")(self._keys)
        app.get("/mod/lti/auth.php")(self._sign_in)
        app.post("/mod/lti/token.php")(self._token)
        app.get("/members")(self._members)
        app.get("/columns")(self._columns)
        app.post("/columns/<int:number>/scores")(self._score)
        app.post("/picked")(self._picked)
        app.get("/start")(self._start)
        app.get("/frame")(self._frame)
        self.served = Served(app)
        self.url = self.served.url
        self.registration = {"address": self.url, "client_id": CLIENT, "deployment_id": DEPLOYMENT}

    def enrol(self, *people):
        self.people |= {each["user_id"]: each for each in people}

    def add_column(self, assessment):
        self.columns[number := max(self.columns, default=0) + 1] = assessment, {}
        return number

    def marks(self, number=1):
        return {user: score.get("scoreGiven") for user, score in self.columns[number][1].items()}

    def login(self, user, **wanted):
        """What starts a launch. ``wanted`` goes to ``claims``."""
        self.pending[hint := secrets.token_hex(4)] = wanted
        return {"iss": self.url, "client_id": CLIENT, "login_hint": user, "lti_message_hint": hint}

    def answer(self, location, *, signer=None, algorithm="RS256", changed=()):
        """What the browser posts to the tool, after being sent to ``location``."""
        assert location.startswith(f"{self.url}/mod/lti/auth.php?")
        asked = dict(parse_qsl(urlsplit(location).query))
        assert (asked["client_id"], asked["scope"], asked["response_mode"]) == (CLIENT, "openid", "form_post")
        claims = self.claims(asked["login_hint"], **self.pending[asked["lti_message_hint"]])
        claims = {
            k: v for k, v in (claims | {"nonce": asked["nonce"]} | dict(changed)).items() if v is not None
        }
        signer = None if algorithm == "none" else signer or key(self.key_name)
        return {
            "state": asked["state"],
            "id_token": jwt.encode(claims, signer, algorithm, {"kid": self.key_name}),
        }

    def claims(self, user, *, column=None, assessment=None, course="c1", picking=False):
        who, now = self.people[user], int(time.time())
        gradebook = {"lineitems": f"{self.url}/columns?type_id=1"}
        if column:
            gradebook["lineitem"] = f"{self.url}/columns/{column}?type_id=1"
            assessment = assessment or self.columns[column][0]
        settings = {
            "deep_link_return_url": f"{self.url}/picked",
            "accept_types": ["ltiResourceLink"],
            "accept_presentation_document_targets": ["window"],
            "data": "opaque",
        }
        return {
            "iss": self.url, "aud": CLIENT, "sub": user, "iat": now, "exp": now + 60,
            "name": who.get("name"), "email": who.get("email"),
            f"{CLAIM}version": "1.3.0",
            f"{CLAIM}deployment_id": DEPLOYMENT,
            f"{CLAIM}message_type": "LtiDeepLinkingRequest" if picking else "LtiResourceLinkRequest",
            f"{CLAIM}roles": who["roles"],
            f"{CLAIM}context": {"id": course, "title": f"Soils <{course}>"},
            f"{CLAIM}lis": {"person_sourcedid": who.get("lis_person_sourcedid", "")},
            f"{CLAIM}resource_link": None if picking else {"id": "link"},
            f"{CLAIM}custom": {"assessment": assessment} if assessment else None,
            f"{PICKING}deep_linking_settings": settings if picking else None,
            "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint": gradebook,
            "https://purl.imsglobal.org/spec/lti-nrps/claim/namesroleservice": {
                "context_memberships_url": f"{self.url}/members"
            },
        }  # fmt: skip

    def place(self, token):
        """Take a teacher's choice, and return it with the number of its new column."""
        message = jwt.decode(token, self.tool_key, ["RS256"], audience=self.url, issuer=CLIENT)
        assert (message[f"{PICKING}data"], message[f"{CLAIM}deployment_id"]) == ("opaque", DEPLOYMENT)
        (link,) = message[f"{PICKING}content_items"]
        return link, self.add_column(link["lineItem"]["resourceId"])

    def _before(self):
        self.calls.append(request.path)
        return self.intercept()

    def _keys(self):
        public = jwt.algorithms.RSAAlgorithm.to_jwk(key(self.key_name).public_key(), as_dict=True)
        return {"keys": [public | {"kid": self.key_name, "alg": "RS256"}]}

    def _sign_in(self):
        return _posting(request.args["redirect_uri"], self.answer(request.url))

    def _start(self):
        asked = request.args.to_dict()
        return _posting(asked.pop("tool"), asked)

    def _frame(self):
        return (
            f'<title>Course</title><iframe src="{escape(request.args["src"])}" width=900 height=600></iframe>'
        )

    def _picked(self):
        return f"Placed {escape(self.place(request.form['JWT'])[0]['title'])}"

    def _token(self):
        try:
            jwt.decode(
                request.form["client_assertion"],
                self.tool_key,
                ["RS256"],
                audience=request.url,
                issuer=CLIENT,
            )
        except jwt.InvalidTokenError:
            abort(401)
        self.tokens[token := secrets.token_hex(8)] = request.form["scope"]
        return {"access_token": token, "expires_in": 3600}

    def _expect(self, scope):
        if not self.tokens.get(request.headers.get("Authorization", "").removeprefix("Bearer "), "").endswith(
            scope
        ):
            abort(401)

    def _page(self, everything):
        start = request.args.get("from", 0, int)
        end = start + self.page_size
        link = {"Link": f'<{request.base_url}?from={end}>; rel="next"'} if end < len(everything) else {}
        return everything[start:end], link

    def _members(self):
        self._expect("contextmembership.readonly")
        members, link = self._page(list(self.people.values()))
        return {"members": members}, link

    def _columns(self):
        self._expect("lineitem.readonly")
        listed = self.columns.items()
        return self._page(
            [{"id": f"{self.url}/columns/{n}?type_id=1", "resourceId": a} for n, (a, _) in listed]
        )

    def _score(self, number):
        self._expect("score")
        score = json.loads(request.data)
        if number not in self.columns:
            abort(404)
        if (
            (request.content_type, request.args["type_id"]) != ("application/vnd.ims.lis.v1.score+json", "1")
            or score["userId"] not in self.people
            or ("scoreGiven" in score) != (score["gradingProgress"] == "FullyGraded")
        ):
            abort(400)
        scores = self.columns[number][1]
        if score["timestamp"] < scores.get(score["userId"], score)["timestamp"]:
            abort(409)
        if self.canvas and score.get(CANVAS, {}).get("new_submission", True):
            if (number, score["userId"]) in self.submissions:
                return refusal("No attempt is left"), 422
            dated = score.get("submission", {}).get("submittedAt", score["timestamp"])
            self.submissions[number, score["userId"]] = dated
        scores[score["userId"]] = score
        return ""


def _posting(url, fields):
    inputs = "".join(f'<input type="hidden" name="{k}" value="{escape(v)}">' for k, v in fields.items())
    form = f'<form method="post" action="{escape(url)}">{inputs}</form>'
    return form + "<script>document.forms[0].submit()</script>"
