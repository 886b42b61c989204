// Draws the treemap of a report: databases, their patterns, and the largest keys of each
// pattern. A name is always inserted as text, never as markup.

/** @typedef {"memory" | "file" | "keys"} Measure */

/**
 * @typedef {object} Tile
 * @property {string} name
 * @property {number} keys
 * @property {number} file
 * @property {number} memory
 * @property {string} [about] A key's type and encoding.
 * @property {boolean} [isRest] The tile stands for everything that is too small to be listed.
 * @property {Tile[]} [children]
 */

/** @typedef {{x: number, y: number, width: number, height: number}} Box */

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function byId(id) {
  const element = document.getElementById(id);
  if (element === null) {
    throw new Error(`the page has no element #${id}`);
  }
  return element;
}

const treemap = byId("treemap");
const measureMenu = /** @type {HTMLSelectElement} */ (byId("measure"));
const root = /** @type {Tile} */ (JSON.parse(byId("tree").textContent ?? ""));

/** The tiles from the root to the one that fills the treemap. */
let path = root.children?.length === 1 ? [root, ...root.children] : [root];

/** @returns {Measure} */
function measure() {
  return /** @type {Measure} */ (measureMenu.value);
}

/**
 * Divides a box among tiles, each with an area in proportion to its size. This is the
 * squarified layout of Bruls, Huizing and van Wijk: tiles join a row along the
 * box's shorter side for as long as that makes the row's tiles more square.
 *
 * @param {Tile[]} tiles
 * @param {Box} box
 * @returns {{tile: Tile, box: Box}[]}
 */
function squarify(tiles, box) {
  const by = measure();
  const scale = (box.width * box.height) / tiles.reduce((sum, tile) => sum + tile[by], 0);
  const waiting = tiles.map((tile) => ({ tile, area: tile[by] * scale })).sort((a, b) => b.area - a.area);
  const free = { ...box };
  const placed = [];
  while (waiting.length > 0) {
    const isColumn = free.width >= free.height;
    const side = isColumn ? free.height : free.width;
    const row = waiting.splice(0, rowLength(waiting.map((item) => item.area), side));
    const thickness = row.reduce((sum, item) => sum + item.area, 0) / side;
    let { x, y } = free;
    for (const { tile, area } of row) {
      const length = area / thickness;
      if (isColumn) {
        placed.push({ tile, box: { x, y, width: thickness, height: length } });
        y += length;
      } else {
        placed.push({ tile, box: { x, y, width: length, height: thickness } });
        x += length;
      }
    }
    free[isColumn ? "x" : "y"] += thickness;
    free[isColumn ? "width" : "height"] -= thickness;
  }
  return placed;
}

/**
 * Returns how many of the areas, which are in descending order, make the best row.
 *
 * @param {number[]} areas
 * @param {number} side
 * @returns {number}
 */
function rowLength(areas, side) {
  const largest = areas[0] ?? 0;
  let sum = 0;
  let best = Infinity;
  for (const [i, area] of areas.entries()) {
    sum += area;
    const square = (sum / side) ** 2;
    const worstRatio = Math.max(largest / square, square / area);
    if (i > 0 && worstRatio > best) {
      return i;
    }
    best = worstRatio;
  }
  return areas.length;
}

/**
 * @param {number} bytes
 * @returns {string}
 */
function formatBytes(bytes) {
  const power = Math.floor(Math.log2(Math.max(bytes, 1)) / 10);
  return power === 0 ? `${bytes} B` : `${(bytes / 1024 ** power).toFixed(1)} ${"KMGTPE".charAt(power - 1)}iB`;
}

/**
 * @param {Tile} tile
 * @param {Measure} by
 * @returns {string}
 */
function formatSize(tile, by) {
  if (by === "keys") {
    return tile.keys === 1 ? "1 key" : `${tile.keys.toLocaleString("en")} keys`;
  }
  return (by === "memory" ? "~" : "") + formatBytes(tile[by]);
}

/**
 * @param {Tile} tile
 * @returns {string}
 */
function describe(tile) {
  const share = ((100 * tile.memory) / root.memory).toFixed(1);
  const memory = `${formatSize(tile, "memory")} in memory (${share}% of all)`;
  return `${tile.name} — ${tile.about ?? formatSize(tile, "keys")}, ${memory}, ${formatSize(tile, "file")} in the file`;
}

/**
 * @param {"span" | "button"} tag
 * @param {string} text
 * @returns {HTMLElement}
 */
function elementWithText(tag, text) {
  const element = document.createElement(tag);
  element.textContent = text;
  return element;
}

/**
 * Draws one tile. A click on it zooms to the last tile of the target path.
 *
 * @param {Tile} tile
 * @param {Box} box
 * @param {number} hue
 * @param {Tile[] | undefined} target
 * @returns {HTMLElement}
 */
function drawTile(tile, box, hue, target) {
  const element = document.createElement("button");
  element.className = "tile";
  element.classList.toggle("rest", tile.isRest === true);
  element.classList.toggle("opens", target !== undefined);
  element.classList.toggle("tall", box.height >= 64);
  element.title = describe(tile);
  element.style.setProperty("--hue", String(hue));
  Object.assign(element.style, { left: `${box.x}px`, top: `${box.y}px`, width: `${box.width}px`, height: `${box.height}px` });
  if (box.width >= 40 && box.height >= 22) {
    element.append(elementWithText("span", tile.name));
  }
  if (box.width >= 60 && box.height >= 42) {
    element.append(elementWithText("span", formatSize(tile, measure())));
  }
  for (const event of ["pointerenter", "focus"]) {
    element.addEventListener(event, () => {
      byId("detail").textContent = describe(tile);
    });
  }
  if (target !== undefined) {
    element.addEventListener("click", () => zoomTo(target));
  }
  treemap.append(element);
  return element;
}

/**
 * Draws a database's patterns inside its tile, under the title.
 *
 * @param {Tile} database
 * @param {Box} box
 * @param {number} hue
 */
function drawPatterns(database, box, hue) {
  const inside = { x: box.x + 4, y: box.y + 24, width: box.width - 8, height: box.height - 28 };
  for (const child of squarify(database.children ?? [], inside)) {
    drawTile(child.tile, child.box, hue, child.tile.children ? [root, database, child.tile] : [root, database]);
  }
}

/**
 * Returns the tiles to draw inside a tile. If a pattern has many keys, its largest would be
 * specks beside the rest, so they are drawn alone.
 *
 * @param {Tile} parent
 * @returns {Tile[]}
 */
function tilesIn(parent) {
  const children = parent.children ?? [];
  const keys = children.filter((tile) => tile.about !== undefined);
  const share = keys.reduce((sum, tile) => sum + tile[measure()], 0) / parent[measure()];
  return keys.length > 0 && share < 1 / 4 ? keys : children;
}

function draw() {
  const current = path.at(-1) ?? root;
  const children = tilesIn(current);
  const rest = current.children?.find((tile) => !children.includes(tile));
  byId("left-out").textContent = rest
    ? `Only the ${children.length} largest keys are drawn. The other ${formatSize(rest, "keys")} take ` +
      `${formatSize(rest, "memory")} in memory, or ~${formatBytes(Math.round(rest.memory / rest.keys))} each on average.`
    : "";
  treemap.replaceChildren();
  for (const { tile, box } of squarify(children, { x: 0, y: 0, width: treemap.clientWidth, height: treemap.clientHeight })) {
    // The golden angle keeps the colors of neighbors apart.
    const hue = (210 + 137.5 * children.indexOf(tile)) % 360;
    const element = drawTile(tile, box, hue, tile.children && [...path, tile]);
    if (current === root && box.width >= 60 && box.height >= 60) {
      element.classList.add("parent");
      drawPatterns(tile, box, hue);
    }
  }
  byId("path").replaceChildren(...path.map((tile, i) => {
    const step = elementWithText("button", tile.name);
    step.toggleAttribute("disabled", tile === current);
    step.addEventListener("click", () => zoomTo(path.slice(0, i + 1)));
    return step;
  }));
  const canZoom = children.some((tile) => tile.children);
  byId("detail").textContent = canZoom ? "Click a rectangle to zoom in. Escape zooms out." : describe(current);
}

/** @param {Tile[]} target */
function zoomTo(target) {
  path = target;
  draw();
  treemap.focus({ preventScroll: true });
}

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && path.length > 1) {
    zoomTo(path.slice(0, -1));
  }
});
measureMenu.addEventListener("change", draw);
new ResizeObserver(draw).observe(treemap);
draw();
