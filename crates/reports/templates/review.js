const cards = [...document.querySelectorAll(".card")];
let unsaved = false;

function judge(card, verdict) {
  card.dataset.verdict = verdict;
  if (verdict === "wrong") card.querySelector("input").value = card.dataset.label;
  unsaved = true;
  const count = cards.filter((one) => one.dataset.verdict).length;
  document.getElementById("reviewed").textContent = `${count} of ${cards.length} reviewed`;
}

function move(card, step) {
  cards[Math.min(Math.max(cards.indexOf(card) + step, 0), cards.length - 1)].focus();
}

function play(card) {
  const own = card.querySelector("audio");
  const wasPaused = own.paused;
  document.querySelectorAll("audio").forEach((audio) => audio.pause());
  own.currentTime = 0;
  if (wasPaused) own.play();
}

// A spreadsheet would run a cell that starts as a formula does.
function cell(text) {
  const guarded = /^[=+\-@\t\r]/.test(text) && !Number.isFinite(Number(text)) ? `'${text}` : text;
  return `"${guarded.replaceAll('"', '""')}"`;
}

function verdicts() {
  const rows = ["path,start,end,label,verdict"];
  for (const card of cards.filter((one) => one.dataset.verdict)) {
    const { path, start, end, label, verdict } = card.dataset;
    const row = (name, outcome) => rows.push([cell(path), start, end, cell(name), outcome].join(","));
    const chosen = card.querySelector("input").value.trim() || label;
    if (chosen !== label) row(label, "wrong");
    row(chosen, verdict);
  }
  return rows.join("\n") + "\n";
}

function save() {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([verdicts()], { type: "text/csv" }));
  link.download = "verdicts.csv";
  link.click();
  unsaved = false;
}

for (const card of cards) {
  card.querySelectorAll("button").forEach((button) => (button.onclick = () => judge(card, button.value)));
  card.querySelector("input").onchange = () => judge(card, "right");
}
document.getElementById("save").onclick = save;
window.onbeforeunload = (event) => (unsaved ? event.preventDefault() : undefined);

document.onkeydown = (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const focused = event.target.closest(".card");
  const card = focused ?? cards[0];
  const next = () => move(card, focused ? 1 : 0);
  const actions = event.target.matches("input")
    ? { Enter: () => (judge(card, "right"), next()), Escape: () => card.focus() }
    : {
        j: next,
        ArrowRight: next,
        k: () => move(card, -1),
        ArrowLeft: () => move(card, -1),
        s: save,
        ...(focused && {
          y: () => (judge(card, "right"), next()),
          n: () => (judge(card, "wrong"), next()),
          l: () => card.querySelector("input").select(),
        }),
        ...(event.target === card && { " ": () => play(card) }),
      };
  if (Object.hasOwn(actions, event.key)) {
    event.preventDefault();
    actions[event.key]();
  }
};
