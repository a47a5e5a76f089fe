// The town on a map. Its names are written by the web map's own script.

const TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
const LIFT = { peak: -600, sensor: -900 }; // so that neither covers a site
const townMap = L.map("map", { zoomSnap: 0.25, maxZoom: 19 }).setView([-41, 173], 5);
const [drawn, written] = [L.layerGroup().addTo(townMap), L.layerGroup().addTo(townMap)];
const canvas = L.canvas();
let [shown, surface, pins] = [null, null, []];

townMap.attributionControl.setPrefix(false);
townMap.createPane("surface").style.zIndex = 300;
L.control.scale({ imperial: false, position: "bottomright" }).addTo(townMap);

function positionOf({ lat, lng }) {
  return { latitude: +lat.toFixed(6), longitude: +lng.toFixed(6) };
}

function pinOf({ name, look, mark, own, latitude, longitude }, editable) {
  const icon = L.divIcon({ html: element("i", mark, `pin ${look}`), className: "", iconSize: [24, 24] });
  const draggable = own && editable;
  // The table has every pin, with its buttons, so the keyboard need not stop at each.
  const pin = L.marker([latitude, longitude], { icon, draggable, keyboard: false, zIndexOffset: own ? 900 : LIFT[look] ?? 0 });
  pin.bindTooltip(element("span", name), { direction: "top", offset: [0, -10], permanent: own, className: "own-name" });
  pin.on("click", () => draggable && atOnce.editSite({ dataset: { name } }));
  pin.on("dragend", () => inTurn(() => change("site", { was: name, site: { name, ...positionOf(pin.getLatLng()) } })));
  return pin.addTo(drawn);
}

function drawMap(map) {
  drawn.clearLayers();
  townMap.invalidateSize();
  if (shown?.credit) townMap.attributionControl.removeAttribution(element("span", shown.credit).innerHTML);
  const isSameTown = String(map?.bounds) === String(shown?.bounds);
  shown = map;
  if (!map) return written.clearLayers();
  if (map.credit) townMap.attributionControl.addAttribution(element("span", map.credit).innerHTML);
  surface = map.surface && L.imageOverlay(map.surface.url, map.surface.bounds, { pane: "surface" }).addTo(drawn);
  for (const [shapes, style] of map.shapes) L.geoJSON(JSON.parse(shapes), { style: { fill: false, ...style }, interactive: false, renderer: canvas }).addTo(drawn);
  pins = map.pins.map((pin) => pinOf(pin, screenName === "explore"));
  if (!isSameTown) townMap.fitBounds(map.frame, { padding: [20, 20], animate: false });
  restyle();
}

function restyle() {
  const { checked } = document.getElementById("background");
  if (checked) tiles.addTo(townMap);
  else tiles.remove();
  surface?.setOpacity(checked ? 0.55 : 1);
  if (shown) writeNames(townMap, written, checked ? [] : shown.names, pins);
}

// OpenStreetMap asks to be told which page is asking.
const tiles = L.tileLayer(TILES, { maxZoom: 19, referrerPolicy: "origin", attribution: "© OpenStreetMap contributors" });
document.getElementById("background").addEventListener("change", restyle);
townMap.on("moveend", restyle);
townMap.on("click", ({ latlng }) => shown && screenName === "explore" && siteDialog(positionOf(latlng)));
