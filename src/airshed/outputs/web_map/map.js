// Joins folium's layers to the panel and the popups. Text is only ever set as textContent.

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function popupContent({ title, facts }) {
  const table = document.createElement("table");
  for (const [label, value] of facts) {
    table.insertRow().append(element("th", label), element("td", value));
  }
  const content = document.createElement("div");
  content.append(element("strong", title), table);
  return content;
}

function connectSites(map, sites, popups) {
  const buttons = document.querySelectorAll(".ranking button");
  sites.eachLayer((marker) => {
    const row = marker.feature.id;
    const html = buttons[row].querySelector(".rank").cloneNode(true);
    marker.setIcon(L.divIcon({ html, className: "", iconSize: [24, 24], popupAnchor: [0, -8] }));
    marker.setZIndexOffset(100 * (buttons.length - row));
    marker.bindTooltip(element("span", popups[row].title), { offset: [12, 0] });
    buttons[row].addEventListener("click", () => {
      map.addLayer(sites);
      marker.openPopup();
    });
  });
}

function connect(map, layers, popups) {
  for (const [key, rows] of Object.entries(popups)) {
    layers[key]?.eachLayer((shape) => {
      shape.bindPopup(() => popupContent(rows[shape.feature.id]), { maxWidth: 400 });
    });
  }
  if (layers.sites) connectSites(map, layers.sites, popups.sites);
  L.control.scale({ imperial: false }).addTo(map);
  map.attributionControl.setPrefix("Leaflet");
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
