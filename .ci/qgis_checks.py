"""What .ci/qgis asks of each folder of results. It runs in QGIS's Python, which has no airshed.

Usage: qgis_checks.py PICTURES FOLDER...
"""

import hashlib
import json
import sys
from pathlib import Path

import numpy as np
from osgeo import gdal, ogr
from qgis import core
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor, QImage, QPainter

MAP, KEY = QSize(1200, 950), 400  # pixels
faults = []


def expect(holds, fault):
    if not holds:
        faults.append(fault)
        print(f"  FAULT: {fault}")


def check_files(folder, crs):
    """Each file as it opens when it is dragged in alone."""
    for path in folder.glob("*.geojson"):
        layer = core.QgsVectorLayer(str(path))
        expect(layer.isValid() and layer.crs().isGeographic(), f"{path.name} does not open")
    package = ogr.Open(str(folder / "airshed.gpkg"))
    for name in {table.GetName() for table in package} - {"layer_styles"}:
        layer = core.QgsVectorLayer(f"{folder}/airshed.gpkg|layername={name}", name)
        check_layer(layer, crs)
        expect("Made by airshed" in layer.metadata().abstract(), f"{name} has no credit")
        if name == "areas":
            symbols = layer.renderer().symbols(core.QgsRenderContext())
            expect(all(symbol.opacity() < 0.8 for symbol in symbols), "areas is opaque")
    for path in folder.glob("*.tif"):
        check_layer(layer := core.QgsRasterLayer(str(path), path.name), crs)
        bands = gdal.Open(str(path)).RasterCount
        expect(layer.bandCount() == bands, f"{path.name} has an extra band")
        if path.stem.startswith("density"):
            check_statistics(layer, path)
    check_cube(folder, crs)


def check_cube(folder, crs):
    """The band that is named for a sector holds what the GeoTIFF has for it."""
    check_layer(cube := core.QgsRasterLayer(str(folder / "density.vrt"), "density.vrt"), crs)
    tiff = core.QgsRasterLayer(str(folder / "density_pm25_winter.tif"))
    expect(cube.extent() == tiff.extent(), "the cube is misplaced")

    def values(layer, label):
        (band,) = (n + 1 for n in range(layer.bandCount()) if label in layer.bandName(n + 1))
        return gdal.Open(layer.source()).ReadAsArray()[band - 1]

    same = np.allclose(values(cube, "pm25, winter, heating"), values(tiff, "heating"))
    expect(same, "the cube's bands are misnamed")


def check_layer(layer, crs):
    name = layer.name()
    expect(layer.isValid(), f"{name} does not open")
    expect(layer.crs() == crs, f"{name} is in {layer.crs().authid()}")
    if isinstance(layer, core.QgsRasterLayer):
        expect(layer.renderer().type() == "singlebandpseudocolor", f"{name} has no style")
    else:
        bare = [field.name() for field in layer.fields() if not field.alias()]
        expect(bare == ["fid"], f"{name} has no alias for {bare}")


def check_statistics(layer, path):
    """Against the NetCDF file, in which the cells outside the areas are NaN."""
    variable = f'NETCDF:"{path.parent}/density_cf.nc":{path.stem.removeprefix("density_")}'
    values = gdal.Open(variable).ReadAsArray() * (0.365 if "annual" in path.stem else 1)
    mean = layer.dataProvider().bandStatistics(1).mean
    expect(np.isclose(mean, np.nanmean(values), 1e-3, 0), f"{path.name} has a mean of {mean}")
    block = layer.dataProvider().block(1, layer.extent(), layer.width(), layer.height())
    some = range(0, values.size, 7)
    blank = np.isnan(values).ravel()[some].tolist()
    expect([block.isNoData(cell) for cell in some] == blank, f"{path.name} has the wrong blanks")


def check_project(project, folder, picture):
    summary = json.loads((folder / "summary.json").read_bytes())
    expect(project.title() == summary["name"], f"the title is {project.title()}")
    credit = project.readEntry("CopyrightLabel", "/Label")[0]
    as_shown = core.QgsExpression.replaceExpressionText(credit, core.QgsExpressionContext())
    expect(credit and as_shown == credit, f"the credit shows as {as_shown}")
    layers = project.layerTreeRoot().layerOrder()
    for layer in layers:
        check_layer(layer, project.crs())
        expect(layer.metadata().abstract(), f"{layer.name()} has no abstract")
        expect(layer.metadata().rights() == [layer.attribution()] != [""], "a credit is missing")
        expect(layer.source().startswith(str(folder)), f"{layer.name()} is not in the folder")
    is_raster = [isinstance(layer, core.QgsRasterLayer) for layer in layers]
    expect(is_raster == sorted(is_raster), "a raster lies over a vector layer")
    shown = project.layerTreeRoot().checkedLayers()
    rasters = [layer for layer in shown if isinstance(layer, core.QgsRasterLayer)]
    expect(len(rasters) == 1, f"{len(rasters)} rasters are shown")
    labels = render(project, shown, picture)
    if choice := (summary.get("recommendation") or {}).get("choice"):
        check_decision(layers, rasters[0], choice, labels)


def check_decision(layers, score, choice, labels):
    tables = {layer.id().removeprefix("airshed_layer_"): layer for layer in layers}
    expect(layers[0] is tables["decision"], "the decision is not on top")
    (decision,) = tables["decision"].getFeatures()
    name = "" if decision["action"] == "keep" else decision["name"] or ""
    expect(f"{decision['advice']} {name}".strip() in labels, "the decision has no label")
    crs = score.crs()
    to_degrees = core.QgsCoordinateTransform(crs, type(crs)("EPSG:4326"), core.QgsProject())
    at = to_degrees.transform(decision.geometry().asPoint())
    expect(at.distance(choice["longitude"], choice["latitude"]) < 1e-5, "the ring is misplaced")
    view = core.QgsProject.instance().viewSettings().defaultViewExtent()
    for monitor in tables["monitors"].getFeatures(view) if "monitors" in tables else []:
        expect(monitor["name"] in labels, f"the monitor {monitor['name']} has no label")

    context, renderer = core.QgsRenderContext(), tables["sites"].renderer().clone()
    renderer.startRender(context, tables["sites"].fields())
    for site in tables["sites"].getFeatures():
        context.expressionContext().setFeature(site)
        colours = [symbol.color().name() for symbol in renderer.symbolsForFeature(site, context)]
        expect(len(colours) == 1, f"{site['name']} has {len(colours)} symbols")
        expect(("#0b5394" in colours) == site["chosen"], f"{site['name']} is in {colours}")
        expect(site["rank"] <= 5 or site["name"] not in labels, f"{site['name']} is labelled")
    renderer.stopRender(context)

    for peak in tables["most_exposed_place"].getFeatures():
        value = score.dataProvider().sample(peak.geometry().asPoint(), 1)[0]
        classes = score.renderer().shader().rasterShaderFunction().colorRampItemList()
        tenth, ninth = classes[0].value, classes[-2].value
        expect(np.allclose([tenth, ninth], [0.1 * value, 0.9 * value], 0.05), "the scale is off")


def render(project, layers, path):
    """Save the opening view beside its legend, and return the text of the labels."""
    settings = core.QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(project.crs())
    settings.setLabelingEngineSettings(project.labelingEngineSettings())
    settings.setOutputSize(MAP)
    settings.setOutputDpi(110)
    settings.setExtent(project.viewSettings().defaultViewExtent())
    job = core.QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    expect(not job.errors(), f"drawing failed: {[error.message for error in job.errors()]}")
    drawn = job.renderedImage()
    colours = {drawn.pixel(x, y) for x in range(MAP.width()) for y in range(0, MAP.height(), 50)}
    expect(len(colours) > 20, "the map is blank")

    page = QImage(MAP.width() + KEY, MAP.height(), QImage.Format_RGB32)
    page.fill(QColor("white"))
    painter = QPainter(page)
    painter.setRenderHint(QPainter.Antialiasing)
    painter.drawImage(KEY, 0, drawn)
    tree = core.QgsLayerTree()
    for layer in layers:
        tree.addLayer(layer)
    model, key = core.QgsLayerTreeModel(tree), core.QgsLegendSettings()
    context = core.QgsRenderContext.fromQPainter(painter)
    painter.scale(3.4, 3.4)
    core.QgsLegendRenderer(model, key).drawLegend(context)
    painter.end()
    page.save(str(path))
    placed = job.takeLabelingResults().labelsWithinRect(settings.visibleExtent())
    return {" ".join(label.labelText.split()) for label in placed}


def changed_files(folder):
    listed = json.loads((folder / ".airshed-files.json").read_bytes())["files"]
    now = {name: hashlib.sha256((folder / name).read_bytes()).hexdigest() for name in listed}
    return [name for name in listed if now[name] != listed[name]]


application = core.QgsApplication([], True)
application.initQgis()
pictures, *folders = map(Path, sys.argv[1:])
opened = core.QgsProject.instance()
opened.loadingLayerMessageReceived.connect(lambda name, _: expect(False, f"{name} gives a warning"))
for results in folders:
    print(f"{results.name}, in QGIS {core.Qgis.version()}")
    expect(opened.read(str(results / "project.qgz")), "the project does not open")
    expect(opened.crs().isValid(), "the project has no CRS")
    check_project(opened, results, pictures / f"{results.name}.png")
    check_files(results, opened.crs())
    opened.clear()
    expect(not changed_files(results), f"QGIS has changed {changed_files(results)}")
application.exitQgis()
print(f"{len(faults)} faults")
sys.exit(bool(faults))
