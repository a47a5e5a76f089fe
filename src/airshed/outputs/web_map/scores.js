// The score at any place, read from the surfaces that lookups.py packed.

const BLANK = 2 ** 16 - 1;

// Between the four values round a fractional row and column, or NaN outside them all.
function interpolate(values, width, row, column) {
  const height = values.length / width;
  if (!(row >= 0 && column >= 0 && row <= height - 1 && column <= width - 1)) return NaN;
  const top = Math.min(Math.floor(row), height - 2);
  const left = Math.min(Math.floor(column), width - 2);
  const mix = (from, to, share) => from + (to - from) * share;
  const along = (r) => mix(values[r * width + left], values[r * width + left + 1], column - left);
  return mix(along(top), along(top + 1), row - top);
}

function unpack({ levels, step }) {
  const bytes = Uint8Array.from(atob(levels), (letter) => letter.charCodeAt(0));
  return Float32Array.from(new Uint16Array(bytes.buffer), (level) =>
    level === BLANK ? NaN : (level * step) ** 2);
}

// The fractional row and column of a place on the study's grid. Both are NaN beyond it.
function cellAt(scores, { lat, lng }) {
  const { bounds: [[south, west], [north, east]], knots } = scores;
  const knot = [(lat - south) / (north - south), (lng - west) / (east - west)];
  return [scores.rows, scores.columns].map((positions) =>
    interpolate(positions, knots, ...knot.map((share) => share * (knots - 1))));
}

// As [label, value] pairs.
function scoreFacts(scores, place) {
  const percents = scores.surfaces.map((surface) =>
    interpolate((surface.values ??= unpack(surface)), surface.width, ...cellAt(scores, place)));
  if (Number.isNaN(percents[0])) return [["Score", "not modelled here"]];
  const facts = percents.flatMap((percent, index) =>
    Number.isNaN(percent) ? [] : [[scores.surfaces[index].label, `${Math.round(percent)}%`]]);
  if (percents[0] > 101) facts.splice(1, 0, ["Not counted as the peak", "no homes, or ruled out"]);
  return facts;
}

// For a GPS, and on the study's own grid.
function positionFacts(scores, place) {
  const { lat, lng } = place.wrap();
  const facts = [["Latitude, longitude", `${lat.toFixed(5)}, ${lng.toFixed(5)}`]];
  const [row, column] = cellAt(scores, place);
  const [east, north] = [column, -row].map((cells, axis) =>
    Math.round(scores.origin[axis] + cells * scores.step_m));
  return Number.isNaN(row) ? facts : [...facts, ["Easting, northing", `${east}, ${north}`]];
}
