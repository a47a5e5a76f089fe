<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Symbology|Labeling|Fields" labelsEnabled="1">
{% include "gis/qgis/look.xml" %}
</qgis>
