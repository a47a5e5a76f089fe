{# How one layer is drawn and its fields named, in the project, the GeoPackage and a .qml file alike. #}
{% from "gis/qgis/symbols.xml" import by_rule, fill, labels, line, marker, outline, rank, single, symbol %}
{% set look, classes = layer.look, layer.classes %}
{% if look == "raster" %}
<pipe>
  <provider>
    <resampling enabled="{{ layer.smooth | lower }}" zoomedInResamplingMethod="bilinear"
                zoomedOutResamplingMethod="nearestNeighbour" maxOversampling="2"/>
  </provider>
  <rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.9" alphaBand="-1"
                  classificationMin="0" classificationMax="{{ classes.edges[-1] * layer.scale }}">
    <rastershader>
      <colorrampshader colorRampType="DISCRETE" classificationMode="2" clip="0">
        {% if not layer.smooth %}
        <item value="0" color="#ffffff" alpha="0" label="None"/>
        {% endif %}
        {% for name in classes.names %}
        <item value="{{ 'inf' if loop.last else classes.edges[loop.index] * layer.scale }}"
              color="{{ classes.colours[loop.index0] }}" alpha="255" label="{{ (name ~ ' ' ~ layer.units) | replace(' or more %', '% or more') | replace(' %', '%') }}"/>
        {% endfor %}
      </colorrampshader>
    </rastershader>
  </rasterrenderer>
  <resamplingStage>{{ "provider" if layer.smooth else "resamplingFilter" }}</resamplingStage>
</pipe>
{% elif look == "decision" %}
{{ by_rule([(words.key, "", marker("circle", "#00ffffff", 7.5, "#ffffff", 1.3)
                            + marker("circle", "#00ffffff", 7.5, style.ACCENT, 0.65))]) }}
{{ labels("concat(advice, if(action != 'keep' AND name != '', char(10) || wordwrap(name, 30), ''))",
          "#ffffff", 10, gap=6, points=9.5, bold=true, box=style.ACCENT) }}
{% elif look == "most_exposed_place" %}
{{ single("marker", marker("star", style.STAR, 5, style.INK)) }}
{% elif look == "monitors" %}
{{ single("marker", marker("square", style.GREEN, 3, "#ffffff")) }}
{{ labels("name", style.GREEN, 10, gap=4.5, bold=true) }}
{% elif look == "sites" %}
{% set leading = "NOT chosen AND rank <= %d" % style.NAMED_SITES %}
{{ by_rule([
  (words.key, "chosen", marker("circle", style.ACCENT, 4.6, "#ffffff") + rank("#ffffff")),
][:is_site_chosen | int] + [
  ("Leading sites, by rank", leading + " AND meets_constraints",
   marker("circle", "#ffffff", 4.6, style.INK) + rank(style.INK)),
  ("Lower-ranked sites", "NOT chosen AND meets_constraints AND rank > %d" % style.NAMED_SITES,
   marker("circle", "#ffffff", 1.6, style.INK)),
  ("Ruled out", "NOT chosen AND NOT meets_constraints", marker("circle", style.FAILING, 2.2, style.INK)),
]) }}
{{ labels("if(NOT chosen AND meets_constraints AND rank <= 5, wordwrap(name, 24), NULL)", style.INK, 8, gap=2.8) }}
{% elif look == "options" %}
{{ single("marker", marker("circle", "#00ffffff", 6, style.MUTED, 0.4)) }}
{{ labels("concat(name, ': ', round(100 * share_of_highest), '% of the peak')", style.INK, 9, gap=4) }}
{% elif look == "sensors" %}
{{ by_rule([
  ("Used", "coalesce(flag, '') = ''", marker("diamond", style.INK, 2.6, "#ffffff")),
  ("Not used", "coalesce(flag, '') != ''", marker("cross_fill", style.FAILING, 2.6, style.INK)),
]) }}
{{ labels("name", style.INK, 5, gap=1.5, points=7.5, within_scale=10000) }}
{% elif look == "survey_plan" %}
{{ single("marker", marker("diamond", style.DRAINAGE, 3, "#ffffff")) }}
{{ labels("name", style.DRAINAGE, 7, points=7.5, bold=true) }}
{% elif look == "stacks" %}
{{ single("marker", marker("triangle", style.INK, 3.4, "#ffffff")) }}
{{ labels("name", style.INK, 4, points=7.5, within_scale=10000) }}
{% elif look == "suburbs" %}
<renderer-v2 type="nullSymbol"/>
{{ labels("name", style.MUTED, 3, gap=0, points=9, italic=true, placement=0) }}
{% elif look == "roads" %}
{{ single("line", line(style.ROAD, 0.25), 0.8) }}
{{ labels("name", style.INK, 2, gap=0, points=7, placement=2, within_scale=20000) }}
{% elif look == "areas" and classes %}
<renderer-v2 type="graduatedSymbol" attr="{{ density }}" graduatedMethod="GraduatedColor">
  <ranges>
    {% for name in classes.names %}
    <range lower="{{ classes.edges[loop.index0] }}" upper="{{ 1e15 if loop.last else classes.edges[loop.index] }}"
           symbol="{{ loop.index0 }}" label="{{ name }} {{ layer.units }}" render="true"/>
    {% endfor %}
  </ranges>
  <symbols>
    {% for colour in classes.colours %}
    {{ symbol(loop.index0, "fill", fill(colour) + outline(style.BOUNDARY, 0.1), 0.55) }}
    {% endfor %}
  </symbols>
</renderer-v2>
{% elif look == "outside" %}
<renderer-v2 type="invertedPolygonRenderer" preprocessing="0">{{ single("fill", fill(style.OUTSIDE)) }}</renderer-v2>
{% else %}
{{ single(*{
  "zone": ("fill", outline(style.ACCENT, 0.55)),
  "grounds": ("fill", outline(style.GREEN, 0.3)),
  "hotspots": ("fill", outline("#a82b0b", 0.5)),
  "drainage_lines": ("line", line(style.DRAINAGE, 0.45)),
  "hollows": ("fill", fill(style.HOLLOW), 0.55),
  "water": ("fill", fill(style.WATER)),
}.get(look, ("fill", outline(style.BOUNDARY, 0.12), 0.7))) }}
{% endif %}
{% if layer.aliases %}
<aliases>
  {% for field, alias in layer.aliases.items() %}
  <alias field="{{ field }}" name="{{ alias }}" index="{{ loop.index }}"/>
  {% endfor %}
</aliases>
{% endif %}
