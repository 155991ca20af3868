// Shows the damage profile of the state nearest the pointer. `data` is written by MapFigures.
const svgOf = frame => document.querySelector(`#${frame.figure} svg`);
const toScreen = (frame, x, y) => [frame.x[0] + frame.x[1] * x, frame.y[0] + frame.y[1] * y];
const states = data.points.map(([branch, mode, stable, load, excess, amplitude, profile]) =>
  ({ branch, mode, stable, load, heights: [excess, amplitude], profile }));

function addShape(frame, tag, attributes) {
  const shape = document.createElementNS(svgOf(frame).namespaceURI, tag);
  Object.entries(attributes).forEach(([name, value]) => shape.setAttribute(name, value));
  return svgOf(frame).appendChild(shape);
}

const curve = addShape(data.profile, "polyline", { id: "profile-curve", fill: "none", "stroke-width": 2.5 });
const rings = data.diagrams.map(frame => addShape(frame, "circle", { r: 0, fill: "none", stroke: "#d62020", "stroke-width": 2 }));
let held = false;

function show(state) {
  const damage = [...atob(state.profile)].map(letter => letter.charCodeAt(0) / 255);
  curve.setAttribute("points", damage.map((value, i) => toScreen(data.profile, i / (damage.length - 1), value)).join(" "));
  curve.setAttribute("stroke", state.stable ? "#0072b2" : "#e69f00");
  rings.forEach((ring, k) => {
    const [cx, cy] = toScreen(data.diagrams[k], state.load, state.heights[k]);
    Object.entries({ cx, cy, r: 6 }).forEach(([name, value]) => ring.setAttribute(name, value));
  });
  document.querySelector(`#${data.profile.figure} figcaption`).textContent =
    `Branch ${state.branch}, mode ${state.mode}, load ${state.load.toFixed(4)}: ${state.stable ? "stable" : "unstable"}.` +
    (held ? " Click again to let go." : "");
}

// The halves of an even mode lie on one curve, so a stable state wins against an unstable one that is as near.
function nearest(k, event) {
  const pointer = new DOMPoint(event.clientX, event.clientY).matrixTransform(svgOf(data.diagrams[k]).getScreenCTM().inverse());
  const distance = state => {
    const [x, y] = toScreen(data.diagrams[k], state.load, state.heights[k]);
    return Math.hypot(x - pointer.x, y - pointer.y) + (state.stable ? 0 : 3);
  };
  return states.reduce((best, state) => distance(state) < distance(best) ? state : best);
}

data.diagrams.forEach((frame, k) => {
  svgOf(frame).addEventListener("mousemove", event => held || show(nearest(k, event)));
  svgOf(frame).addEventListener("click", event => {
    held = !held;
    show(nearest(k, event));
  });
});
