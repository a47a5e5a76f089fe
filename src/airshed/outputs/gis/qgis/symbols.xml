{# QGIS's symbols and labels. Sizes are in millimetres. #}
{% macro part(class) %}
<layer class="{{ class }}" enabled="1">
  <Option type="Map">
    {% for name, value in kwargs.items() %}
    <Option type="QString" name="{{ name }}" value="{{ value }}"/>
    {% endfor %}
  </Option>
  {{ caller() if caller is defined else "" }}
</layer>
{% endmacro %}

{% macro marker(shape, fill, size, edge, edge_width=0.25) %}
{{ part("SimpleMarker", name=shape, color=fill, size=size, outline_color=edge, outline_width=edge_width) }}
{% endmacro %}

{% macro line(colour, width) %}
{{ part("SimpleLine", line_color=colour, line_width=width, joinstyle="round", capstyle="round") }}
{% endmacro %}

{% macro outline(colour, width) %}
{{ part("SimpleFill", style="no", outline_color=colour, outline_width=width, joinstyle="round") }}
{% endmacro %}

{% macro fill(colour) %}
{{ part("SimpleFill", color=colour, outline_style="no") }}
{% endmacro %}

{% macro rank(ink) %}
{% call part("FontMarker", chr="#", font="", font_style="Bold", color=ink, size=2.5, offset="0,-0.2") %}
<data_defined_properties><Option type="Map"><Option type="Map" name="properties">
  <Option type="Map" name="char">
    <Option type="bool" name="active" value="true"/>
    <Option type="int" name="type" value="2"/>
    <Option type="QString" name="field" value="rank"/>
  </Option>
  {# A marker needs a font. One named this way falls back to another with no warning. #}
  <Option type="Map" name="fontFamily">
    <Option type="bool" name="active" value="true"/>
    <Option type="int" name="type" value="3"/>
    <Option type="QString" name="expression" value="'Arial'"/>
  </Option>
</Option></Option></data_defined_properties>
{% endcall %}
{% endmacro %}

{% macro symbol(number, type, parts, alpha=1) %}
<symbol name="{{ number }}" type="{{ type }}" alpha="{{ alpha }}" clip_to_extent="1">{{ parts }}</symbol>
{% endmacro %}

{% macro single(type, parts, alpha=1) %}
<renderer-v2 type="singleSymbol"><symbols>{{ symbol(0, type, parts, alpha) }}</symbols></renderer-v2>
{% endmacro %}

{# Markers by (label, filter, parts). The earlier rules are drawn on top. #}
{% macro by_rule(rules) %}
<renderer-v2 type="RuleRenderer" symbollevels="1">
  <rules key="all">
    {% for label, filter, parts in rules %}
    <rule key="{{ loop.index0 }}" symbol="{{ loop.index0 }}" label="{{ label }}" filter="{{ filter }}"/>
    {% endfor %}
  </rules>
  <symbols>
    {% for label, filter, parts in rules %}
    {{ symbol(loop.index0, "marker", parts | replace("<layer " | safe, '<layer pass="%d" ' | safe % loop.revindex)) }}
    {% endfor %}
  </symbols>
</renderer-v2>
{% endmacro %}

{# `text` is an expression of fields. It never holds a user's words. At priority 10 it always shows.
   No font is named, since QGIS warns of one that the computer lacks. #}
{% macro labels(text, ink, priority, gap=2.5, points=8.5, bold=false, italic=false, box=none, placement=6, within_scale=0) %}
<labeling type="simple">
  <settings calloutType="simple">
    <text-style fieldName="{{ text }}" isExpression="1" fontSize="{{ points }}"
                fontSizeUnit="Point" fontWeight="{{ 75 if bold else 50 }}" fontItalic="{{ italic | int }}"
                textColor="{{ ink }}" textOpacity="1" multilineHeight="1" allowHtml="0">
      <text-buffer bufferDraw="{{ 0 if box else 1 }}" bufferSize="0.7" bufferSizeUnits="MM"
                   bufferColor="#ffffff" bufferOpacity="0.9" bufferJoinStyle="128"/>
      {% if box %}
      <background shapeDraw="1" shapeType="0" shapeSizeType="0" shapeSizeX="1.2" shapeSizeY="0.7"
                  shapeSizeUnit="MM" shapeOpacity="1" shapeRadiiX="1" shapeRadiiY="1" shapeRadiiUnit="MM"
                  shapeFillColor="{{ box }}" shapeBorderColor="#ffffff" shapeBorderWidth="0.2"
                  shapeBorderWidthUnit="MM"/>
      {% endif %}
    </text-style>
    <text-format multilineAlign="3"/>
    <placement placement="{{ placement }}" placementFlags="1" dist="{{ gap }}" distUnits="MM" priority="{{ priority }}"
               offsetType="0" predefinedPositionOrder="{{ 'BR,TR,BL,TL,B,T' if box else 'R,L,TR,TL,BR,BL,T,B' }}"/>
    <rendering drawLabels="1" displayAll="{{ (priority == 10) | int }}" mergeLines="1" zIndex="{{ priority }}"
               obstacle="{{ (placement == 6) | int }}" obstacleFactor="2"
               scaleVisibility="{{ (within_scale > 0) | int }}" scaleMin="0" scaleMax="{{ within_scale }}"/>
  </settings>
</labeling>
{% endmacro %}
