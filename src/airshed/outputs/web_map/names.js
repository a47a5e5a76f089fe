// Writes the names of suburbs and streets that have room at the present zoom.

const LETTER_PX = { suburb: 7, street: 6 };
const SQUARE_PX = 14;
const OVERHANG = 1.4; // a name may be this much longer than the stretch that it lies along

// The squares of the screen that a line of writing passes through.
function squaresUnder(centre, lengthPx, angleDeg) {
  const radians = (-angleDeg * Math.PI) / 180;
  const squares = [];
  for (let along = -lengthPx / 2; along <= lengthPx / 2; along += SQUARE_PX / 2) {
    const point = centre.add([along * Math.cos(radians), along * Math.sin(radians)]);
    squares.push(point.divideBy(SQUARE_PX).floor());
  }
  return squares;
}

function writeNames(map, layer, names, symbols) {
  const taken = new Set();
  const take = (squares, reach) => {
    for (const { x, y } of squares) {
      for (let i = -reach; i <= reach; i++) {
        for (let j = -reach; j <= reach; j++) taken.add(`${x + i},${y + j}`);
      }
    }
  };
  const onScreen = (place) => map.latLngToContainerPoint(place);
  for (const symbol of symbols) take(squaresUnder(onScreen(symbol.getLatLng()), 0, 0), 1);

  const view = map.getBounds().pad(-0.04);
  const metresPerPx = map.distance(map.containerPointToLatLng([0, 0]), map.containerPointToLatLng([1, 0]));
  layer.clearLayers();
  for (const [name, kind, spots] of names) {
    const lengthPx = name.length * LETTER_PX[kind];
    for (const [lat, lng, angleDeg, roomM] of spots) {
      if (OVERHANG * roomM < lengthPx * metresPerPx || !view.contains([lat, lng])) continue;
      const squares = squaresUnder(onScreen([lat, lng]), lengthPx, angleDeg);
      if (squares.some(({ x, y }) => taken.has(`${x},${y}`))) continue;
      take(squares, kind === "suburb" ? 2 : 1);
      const html = element("span", name);
      html.style.transform = `translate(-50%, -50%) rotate(${-angleDeg}deg)`;
      const icon = L.divIcon({ html, className: `place-name ${kind}`, iconSize: [0, 0] });
      L.marker([lat, lng], { icon, pane: "shadowPane", interactive: false, keyboard: false }).addTo(layer);
      break;
    }
  }
}
