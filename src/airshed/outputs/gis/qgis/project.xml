{% macro system() %}
{# QGIS takes no notice of a code alone. #}
<spatialrefsys><wkt>{{ wkt }}</wkt><authid>{{ code }}</authid></spatialrefsys>
{% endmacro %}
{% macro box() %}
<xmin>{{ view[0] }}</xmin><ymin>{{ view[1] }}</ymin><xmax>{{ view[2] }}</xmax><ymax>{{ view[3] }}</ymax>
{% endmacro %}
<!DOCTYPE qgis>
<qgis version="3.22.0" projectname="{{ title }}">
<title>{{ title }}</title>
<projectCrs>{{ system() }}</projectCrs>
<layer-tree-group>
  {% for group in layers | map(attribute="group") | unique %}
  <layer-tree-group name="{{ group }}" checked="Qt::Checked" expanded="1">
    {% for layer in layers if layer.group == group %}
    <layer-tree-layer id="{{ layer.id }}" name="{{ layer.title }}" expanded="{{ layer.shown | int }}"
                      checked="Qt::{{ 'Checked' if layer.shown else 'Unchecked' }}"/>
    {% endfor %}
  </layer-tree-group>
  {% endfor %}
</layer-tree-group>
<mapcanvas name="theMapCanvas">
  <units>meters</units>
  <extent>{{ box() }}</extent>
  <destinationsrs>{{ system() }}</destinationsrs>
</mapcanvas>
<projectlayers>
  {% for layer in layers %}
  <maplayer type="{{ 'vector' if layer.table else 'raster' }}" labelsEnabled="1">
    <id>{{ layer.id }}</id>
    <datasource>./{{ layer.file }}{{ "|layername=" + layer.table if layer.table else "" }}</datasource>
    <layername>{{ layer.title }}</layername>
    <abstract>{{ layer.abstract }}</abstract>
    <attribution>{{ credit }}</attribution>
    <srs>{{ system() }}</srs>
    <provider{{ ' encoding="UTF-8"' | safe if layer.table else "" }}>{{ "ogr" if layer.table else "gdal" }}</provider>
    <resourceMetadata>
      <type>dataset</type>
      <title>{{ layer.title }}</title>
      <abstract>{{ layer.abstract }}</abstract>
      <rights>{{ credit }}</rights>
    </resourceMetadata>
    {% include "gis/qgis/look.xml" %}
  </maplayer>
  {% endfor %}
</projectlayers>
<properties>
  <SpatialRefSys><ProjectionsEnabled type="int">1</ProjectionsEnabled></SpatialRefSys>
  <Paths><Absolute type="bool">false</Absolute></Paths>
  <PAL><ShowingPartialsLabels type="bool">false</ShowingPartialsLabels></PAL>
  <Measurement>
    <DistanceUnits type="QString">meters</DistanceUnits>
    <AreaUnits type="QString">km2</AreaUnits>
  </Measurement>
  <CopyrightLabel>
    <Enabled type="bool">true</Enabled>
    {# QGIS would work out whatever followed "[%" as an expression. #}
    <Label type="QString">{{ credit | replace("[%", "[ %") }}</Label>
    <Placement type="int">3</Placement>
    <MarginH type="int">2</MarginH>
    <MarginV type="int">2</MarginV>
  </CopyrightLabel>
</properties>
<projectMetadata>
  <title>{{ title }}</title>
  <author>{{ author }}</author>
  <abstract>{{ abstract }}</abstract>
</projectMetadata>
<ProjectViewSettings>
  <DefaultViewExtent xmin="{{ view[0] }}" ymin="{{ view[1] }}" xmax="{{ view[2] }}" ymax="{{ view[3] }}">
    {{ system() }}
  </DefaultViewExtent>
</ProjectViewSettings>
</qgis>
