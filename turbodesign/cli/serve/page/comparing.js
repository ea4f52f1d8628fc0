// A pinned design, set beside the present one as `turbodesign compare` would.
import { ask, words } from "./api.js";
import { $, make, notice, picture, recall, remember, table } from "./dom.js";
import { pictured, showHead } from "./panels.js";
import { replace, source } from "./source.js";

const PAIRED = /^(triangles|meridional|blade_to_blade|sections|wheel)/;
let pinned = recall("pin"), present = null, wanted = null, asked = 0;
let compared = null;  // the text of the B that is shown

export const pinnedTiles = () => pinned?.tiles;

// The differences come later than the headline figures, so they have an age of their own.
export const dimComparison = () => $("comparison").classList.toggle("old", compared !== source.text || source.refused.size > 0);

export function setUpComparing(shownNow) {
  $("pin").onclick = () => {
    wanted = shownNow().text;  // a design that is still being drawn is pinned when it is whole
    compareWith(shownNow());
  };
  $("unpin").onclick = () => setPin(null);
  $("restore").onclick = () => replace(pinned.text);
  $("every").onchange = () => compareWith(present);
}

const figuresOf = (design) => pictured().filter(({ event, text }) => text === design.text && PAIRED.test(event.name))
  .map(({ event }) => event);

function setPin(pin) {
  pinned = pin;
  remember("pin", pin);
  showHead(present.head, pinnedTiles());
  compareWith(present);
}

export async function compareWith(design) {
  const number = ++asked;
  present = design;
  if (wanted && wanted !== design.text) {
    wanted = null;
    notice("pin", "Nothing was pinned: the design changed before it was whole. Undo the change, and pin it again.");
  }
  if (wanted && design.id && design.whole) {
    wanted = null;
    const pin = { id: design.id, text: design.text, tiles: design.head.tiles, figures: figuresOf(design) };
    const answer = await ask("pin", { id: design.id });
    return answer.problems ? notice("pin", words(answer)) : setPin(pin);
  }
  $("pin").textContent = wanted ? "Pinning…" : pinned ? "Pin anew" : "Pin";
  $("no-pin").hidden = !!pinned;
  $("pin-tools").hidden = !pinned;
  if (!(pinned && design.id)) return $("differences").replaceChildren(), $("pairs").replaceChildren();
  const answer = await ask("compare", { a: pinned.id, b: design.id, scope: $("every").checked ? "all" : "main" });
  if (number !== asked) return;
  compared = design.text;
  dimComparison();
  $("differences").replaceChildren(...(answer.parts ?? [words(answer)]).map(
    (part) => (typeof part === "string" ? make("p", { className: "note" }, part) : table(part))));
  const now = figuresOf(design);
  $("pairs").replaceChildren(...pinned.figures.flatMap((a) => {
    const b = now.find(({ name }) => name === a.name);
    return b ? [[a, "A"], [b, "B"]].map(([{ title, pictures, half }, letter]) => make("article", { className: half ? "half" : "" },
      make("h3", {}, `${letter}: ${title}`), picture(pictures[0], `${letter}: ${title}`))) : [];
  }));
}
