// Names the instance behind the point of a figure that the mouse is on.

/** In pixels. */
const REACH = 12;
const tip = document.getElementById("tip");
const { steps, figures } = stored("points");
const instanceOf = new Map(data.records.place.map((place, record) => [place, data.records.instance[record]]));

function nearest(sets, image, event) {
  const { left, top, width, height } = image.getBoundingClientRect();
  let [best, least] = [null, REACH];
  for (const { x, y, records, configurations } of sets) {
    for (let point = 0; point < x.length; point++) {
      const across = left + (x[point] * width) / steps;
      const down = top + (y[point] * height) / steps;
      const distance = Math.hypot(across - event.clientX, down - event.clientY);
      if (distance < least) {
        best = { instance: instanceOf.get(records[point]), configurations };
        least = distance;
      }
    }
  }
  return best;
}

function showTip({ instance, configurations }, event) {
  const row = rows[instance];
  // A study, or --by, may draw curves that are no column of the table.
  const outcomes = configurations.flatMap((label) => {
    const configuration = data.configurations.indexOf(label);
    const [status, value] = ["status", "value"].map((column) => valueOf(row, configuration, column));
    if (status === null) return [];
    return element("div", {}, `${label}: ${value === null ? status : `${shown(value)} ${words.unit}`}`.trim());
  });
  tip.replaceChildren(element("strong", {}, row.name), element("div", {}, `in ${row.series}`), ...outcomes);
  tip.hidden = false;
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 24))}px`;
  tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
}

for (const [stem, sets] of Object.entries(figures)) {
  const figure = document.querySelector(`figure[data-tablebench="${stem}"]`);
  const image = figure.querySelector("img");
  figure.querySelector("figcaption a").before("Point at a dot for its instance, and click for its records. ");
  image.addEventListener("mousemove", (event) => {
    const point = nearest(sets, image, event);
    image.style.cursor = point ? "pointer" : "";
    if (point) showTip(point, event);
    else tip.hidden = true;
  });
  image.addEventListener("mouseleave", () => (tip.hidden = true));
  image.addEventListener("click", (event) => {
    const point = nearest(sets, image, event);
    tip.hidden = true;
    if (point) openInstance(point.instance);
  });
}
