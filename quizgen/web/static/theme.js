// The switch between the light and the dark theme. A choice that differs from the system's is kept in a cookie,
// so that the server starts the next page in it. One that agrees is forgotten, and the pages follow the system again.

const YEAR = 365 * 24 * 3600;
const sheet = document.getElementById("dark");
const toggle = document.getElementById("theme");
const system = matchMedia("screen and (prefers-color-scheme: dark)");
const isDark = () => matchMedia(sheet.media).matches;
const show = () => toggle.setAttribute("aria-pressed", isDark());

toggle.addEventListener("click", () => {
  const dark = !isDark();
  const follows = dark === system.matches;
  sheet.media = follows ? system.media : dark ? "screen" : "not all";
  document.cookie = `quizgen_theme=${dark ? "dark" : "light"}; path=${toggle.dataset.path}; max-age=${follows ? 0 : YEAR}; samesite=lax`;
  show();
});
system.addEventListener("change", show);
show();
toggle.hidden = false;
