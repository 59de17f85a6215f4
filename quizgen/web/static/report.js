// The examiner's comments: "Saved" goes as soon as it is untrue, and unsaved words are not lost by leaving.

const form = document.getElementById("comments");
let unsaved = document.querySelector("[role=alert]") !== null;

form.addEventListener("input", () => {
  unsaved = true;
  document.getElementById("saved")?.remove();
});
form.addEventListener("submit", () => (unsaved = false));
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
