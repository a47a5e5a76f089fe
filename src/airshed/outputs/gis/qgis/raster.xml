<!DOCTYPE qgis>
<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8"
                    classificationMin="0" classificationMax="{{ classes.edges[-1] * surface.scale }}">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" classificationMode="2" clip="0">
          <item value="0" color="#ffffff" alpha="0" label="None"/>
          {% for name in classes.names %}
          <item value="{{ 'inf' if loop.last else classes.edges[loop.index] * surface.scale }}"
                color="{{ classes.colours[loop.index0] }}" alpha="255"
                label="{{ name }} {{ surface.units }}"/>
          {% endfor %}
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>
