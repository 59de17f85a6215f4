// The time left on a paper. The server says how much there is, so a wrong clock on this device does no harm.

// `ticked` is called every second.
export function countdown(ticked) {
  let ends = null;
  const secondsLeft = () => (ends === null ? Infinity : (ends - Date.now()) / 1000);

  function words() {
    const minutes = Math.floor(secondsLeft() / 60);
    const hours = Math.floor(minutes / 60);
    if (secondsLeft() <= 0) return "Time is up.";
    if (minutes < 1) return `${Math.ceil(secondsLeft())} s left.`;
    return hours < 24 ? `${hours ? `${hours} h ` : ""}${minutes % 60} min left.` : "";
  }

  // `left` is in seconds, or null if there is no end.
  function set({ left, closes }) {
    ends = left === null ? null : Date.now() + left * 1000;
    if (closes === undefined) return;
    const line = document.getElementById("closes");
    line.textContent = closes ? `${line.dataset.word} ${closes}` : "";
  }

  // A paper that the server has shut shows no time, whatever this page thought was left.
  function show(shut) {
    const left = document.getElementById("left");
    left.textContent = shut ? "" : words();
    left.classList.toggle("soon", secondsLeft() < 300);
    document.getElementById("closes").hidden = shut;
  }

  setInterval(ticked, 1000);
  return { secondsLeft, set, show };
}
