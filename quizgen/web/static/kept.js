// What the server does not have yet, kept in this browser so that it outlasts a closed tab.
// A browser can refuse storage. The page then works as before, and warns before it is closed.

export function attempt(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

// Small values by name, for one page. Each has a key of its own, since two tabs may write at once.
export function keptTexts(page) {
  const prefix = `quizgen:${page}:`;
  const get = (name) => attempt(() => JSON.parse(localStorage.getItem(prefix + name)));
  const names = () => (attempt(() => Object.keys(localStorage)) ?? []).filter((key) => key.startsWith(prefix));
  return {
    get,
    all: () =>
      names()
        .map((key) => key.slice(prefix.length))
        .map((name) => [name, get(name)])
        .filter(([, value]) => value),
    put: (name, value) => attempt(() => localStorage.setItem(prefix + name, JSON.stringify(value))),
    drop: (name) => attempt(() => localStorage.removeItem(prefix + name)),
  };
}

const finished = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

let database = null;

async function inStore(action) {
  try {
    if (!database) {
      const opening = indexedDB.open("quizgen", 1);
      opening.onupgradeneeded = () => opening.result.createObjectStore("files", { keyPath: "id" });
      database = finished(opening);
    }
    return await finished(action((await database).transaction("files", "readwrite").objectStore("files")));
  } catch {
    return undefined;
  }
}

// Files, each `{id, label, name, bytes}`, for one page.
export function keptFiles(page) {
  return {
    all: async () => ((await inStore((store) => store.getAll())) ?? []).filter((file) => file.page === page),
    put: (file) => inStore((store) => store.put({ ...file, page })),
    drop: (id) => inStore((store) => store.delete(id)),
  };
}
