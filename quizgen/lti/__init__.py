"""LTI 1.3: a course opened from an LMS, with its class list fetched and its marks sent back.

``calls``, ``keys``, ``launch``, ``tool`` and ``sender`` need the ``lti`` extra.
"""
