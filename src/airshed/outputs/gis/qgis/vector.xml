{% macro symbol(number, type, class, options) %}
<symbol name="{{ number }}" type="{{ type }}" alpha="1">
  <layer class="{{ class }}" enabled="1">
    <Option type="Map">
      {% for name, value in options.items() %}
      <Option type="QString" name="{{ name }}" value="{{ value }}"/>
      {% endfor %}
    </Option>
  </layer>
</symbol>
{% endmacro %}
{% macro area(number, colour, outline, width_mm) %}
{{ symbol(number, "fill", "SimpleFill", dict(color=colour or outline,
   style="solid" if colour else "no", outline_color=outline, outline_width=width_mm)) }}
{% endmacro %}
{% macro point(number, shape, colour, size_mm) %}
{{ symbol(number, "marker", "SimpleMarker",
   dict(name=shape, color=colour, outline_color="#1f2933", size=size_mm)) }}
{% endmacro %}
<!DOCTYPE qgis>
<qgis version="3.22" styleCategories="Symbology|Labeling" labelsEnabled="1">
{% if layer == "areas" and classes %}
  <renderer-v2 type="graduatedSymbol" attr="{{ column }}" graduatedMethod="GraduatedColor">
    <ranges>
      {% for name in classes.names %}
      <range lower="{{ classes.edges[loop.index0] }}"
             upper="{{ 1e15 if loop.last else classes.edges[loop.index] }}"
             symbol="{{ loop.index0 }}" label="{{ name }} kg/km²/day" render="true"/>
      {% endfor %}
    </ranges>
    <symbols>
      {% for colour in classes.colours %}
      {{ area(loop.index0, colour, "#8a8f98", 0.1) }}
      {% endfor %}
    </symbols>
  </renderer-v2>
{% elif layer == "sites" %}
  <renderer-v2 type="RuleRenderer">
    <rules key="sites">
      <rule key="first" symbol="0" label="The decision's choice" filter="chosen"/>
      <rule key="failing" symbol="1" label="Fails a constraint" filter="NOT meets_constraints"/>
      <rule key="other" symbol="2" label="Other sites" filter="ELSE"/>
    </rules>
    <symbols>
      {{ point(0, "circle", "#0b5394", 3.6) }}
      {{ point(1, "diamond", "#9aa5b1", 2.8) }}
      {{ point(2, "circle", "#ffffff", 2.6) }}
    </symbols>
  </renderer-v2>
  <labeling type="simple">
    <settings>
      <text-style fieldName="concat(&quot;rank&quot;, '. ', &quot;name&quot;)" isExpression="1"
                  fontSize="9" textColor="31,41,51,255" textOpacity="1">
        <text-buffer bufferDraw="1" bufferSize="0.8" bufferColor="255,255,255,255"
                     bufferSizeUnits="MM" bufferOpacity="1"/>
      </text-style>
      <placement placement="0" dist="2.2" distUnits="MM"/>
      <rendering drawLabels="1"/>
    </settings>
  </labeling>
{% else %}
  <renderer-v2 type="singleSymbol">
    <symbols>
      {{ {
        "areas": area(0, none, "#8a8f98", 0.1),
        "hotspots": area(0, none, "#5c1300", 0.5),
        "zone": area(0, none, "#0b5394", 0.6),
        "options": point(0, "circle", "#0b5394", 1.6),
        "grounds": area(0, none, "#00754a", 0.4),
        "monitors": point(0, "square", "#00754a", 2.8),
        "hollows": area(0, none, "#2f6690", 0.3),
        "drainage_lines": symbol(0, "line", "SimpleLine", dict(line_color="#2f6690", line_width=0.4)),
        "stacks": point(0, "triangle", "#52606d", 3.4),
        "sensors": point(0, "diamond", "#1f2933", 2.4),
        "survey_plan": point(0, "diamond", "#ffffff", 2.8),
        "most_exposed_place": point(0, "star", "#ffd500", 5),
      }[layer] }}
    </symbols>
  </renderer-v2>
{% endif %}
</qgis>
