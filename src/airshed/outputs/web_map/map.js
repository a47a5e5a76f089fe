// Joins folium's layers to their shapes, the panel and the popups.
// Text is only ever set as textContent.

const STREET_ZOOM = 16;

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

// The map moves to keep the popup clear of the zoom buttons and the scale.
function openPopup(map, place, { title, facts }, liftPx = 0) {
  const table = document.createElement("table");
  for (const [label, value] of facts) {
    table.insertRow().append(element("th", label), element("td", value));
  }
  const content = document.createElement("div");
  content.append(element("strong", title), table);
  const size = map.getSize();
  map.openPopup(content, place, {
    offset: [0, 7 - liftPx],
    maxWidth: Math.min(360, size.x - 120),
    maxHeight: size.y - 110,
    autoPanPaddingTopLeft: [55, 10],
    autoPanPaddingBottomRight: [10, 40],
  });
}

function located(scores, place, { title, facts }) {
  return { title, facts: [...facts, ...positionFacts(scores, place)] };
}

function connectPopups(map, layers, popups, scores) {
  const scored = scores.surfaces.length > 0;
  const here = (place, { title = "This place", facts = [] } = {}) =>
    located(scores, place, { title, facts: [...(scored ? scoreFacts(scores, place) : []), ...facts] });
  for (const [key, rows] of Object.entries(popups)) {
    layers[key].on("click", (event) => {
      const shape = event.propagatedFrom;
      const row = rows[shape.feature.id];
      L.DomEvent.stopPropagation(event);
      const point = shape.getLatLng?.();
      if (point) openPopup(map, point, located(scores, point, row), 10);
      else openPopup(map, event.latlng, here(event.latlng, row));
    });
    layers[key].on("remove", () => map.closePopup());
  }
  map.on("click", ({ latlng }) => openPopup(map, latlng, here(latlng)));
}

function connectSites(map, sites, popups, scores) {
  const buttons = document.querySelectorAll(".ranking button");
  sites.eachLayer((marker) => {
    const row = marker.feature.id;
    const html = buttons[row].querySelector(".rank").cloneNode(true);
    marker.setIcon(L.divIcon({ html, className: "", iconSize: [22, 22] }));
    marker.setZIndexOffset(-100 * row);
    marker.bindTooltip(element("span", popups[row].title), { offset: [12, 0] });
    buttons[row].addEventListener("click", () => {
      map.addLayer(sites);
      map.setView(marker.getLatLng(), Math.max(map.getZoom(), STREET_ZOOM), { animate: false });
      openPopup(map, marker.getLatLng(), located(scores, marker.getLatLng(), popups[row]), 10);
    });
  });
}

// Grey, with a hole for each census area.
function veil(areas, fillColor) {
  const rings = areas.getLayers().flatMap((area) => {
    const shape = area.getLatLngs();
    return L.LineUtil.isFlat(shape[0]) ? shape : shape.flat();
  });
  const world = [[-85, -360], [-85, 360], [85, 360], [85, -360]];
  const look = { fillColor, fillOpacity: 1, stroke: false, smoothFactor: 0, interactive: false };
  return L.polygon([world, ...rings], look);
}

function connect(map, layers, { shapes, popups, names, scores, outside }) {
  for (const [key, geometries] of Object.entries(shapes)) {
    layers[key].addData(geometries.map((geometry, id) => ({ type: "Feature", id, geometry })));
  }
  if (outside) veil(layers.areas, outside).addTo(map).bringToBack();
  connectPopups(map, layers, popups, scores);
  if (layers.sites) connectSites(map, layers.sites, popups.sites, scores);
  layers.decision?.eachLayer((ring) => {
    // The call goes on the side with fewer of the leading marks, and near ones count for most.
    const at = ring.getLatLng();
    const marks = [layers.most_exposed_place, layers.sites]
      .flatMap((layer) => layer?.getLayers().slice(0, 5) ?? [])
      .map((mark) => mark.getLatLng());
    const southward = (mark) => Math.sign(at.lat - mark.lat) / (at.distanceTo(mark) + 100);
    const above = marks.reduce((sum, mark) => sum + southward(mark), 0) > 0;
    const side = { direction: above ? "top" : "bottom", offset: [0, above ? -16 : 16] };
    const look = { permanent: true, className: "call", ...side };
    ring.bindTooltip(element("span", popups.decision[0].title), look);
  });

  const symbols = Object.values(layers).flatMap((layer) => layer.getLayers())
    .filter((shape) => shape.getLatLng && shape.feature.id < 20);
  const redraw = () => {
    const close = map.getZoom() >= STREET_ZOOM - 1.5;
    map.getContainer().classList.toggle("close", close);
    layers.roads?.setStyle({ weight: close ? 1.3 : 0.5 });
    if (layers.names) writeNames(map, layers.names, names, symbols);
  };
  map.on("moveend", redraw);
  redraw();

  L.control.scale({ imperial: false }).addTo(map);
  map.attributionControl.setPrefix("Leaflet");
  // On the map, the switches would cover popups.
  document.querySelector("#switches").append(document.querySelector(".leaflet-control-layers-list"));
  document.querySelector(".leaflet-control-layers").remove();
  map.on("baselayerchange", ({ name }) => {
    for (const legend of document.querySelectorAll(".legend")) {
      legend.hidden = legend.dataset.layer !== name;
    }
  });
  // A layer that is switched on again would otherwise cover the others, and take their clicks.
  map.on("overlayadd", () => {
    for (const layer of Object.values(layers)) layer.bringToFront();
  });
}
