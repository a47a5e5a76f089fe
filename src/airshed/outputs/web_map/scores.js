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

// As [label, value] pairs.
function scoreFacts(scores, { lat, lng }) {
  const { bounds: [[south, west], [north, east]], knots } = scores;
  const knot = [(lat - south) / (north - south), (lng - west) / (east - west)];
  const [row, column] = [scores.rows, scores.columns].map((positions) =>
    interpolate(positions, knots, ...knot.map((share) => share * (knots - 1))));
  const values = scores.surfaces.map((surface) =>
    interpolate((surface.values ??= unpack(surface)), surface.width, row, column));
  if (Number.isNaN(values[0])) return [["Score", "not modelled here"]];

  const facts = values.flatMap((value, index) => {
    if (Number.isNaN(value)) return [];
    const digits = value < 1 ? { maximumFractionDigits: 3 }
      : { minimumSignificantDigits: 3, maximumSignificantDigits: 3 };
    return [[scores.surfaces[index].label, value.toLocaleString("en-NZ", digits)]];
  });
  const percent = Math.round((100 * values[0]) / scores.worst);
  facts.splice(1, 0, ["Share of the worst place", `${percent}%`]);
  if (percent > 100) facts.splice(2, 0, ["Not counted as the worst", "no homes, or ruled out"]);
  return facts;
}
