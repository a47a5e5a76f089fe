<!DOCTYPE qgis>
<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8"
                    classificationMin="0" classificationMax="20.0">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" classificationMode="2" clip="0">
          <item value="0" color="#ffffff" alpha="0" label="None"/>
          <item value="2.5"
                color="#f7f9fc" alpha="255"
                label="0 to 2.5 µg/m³"/>
          <item value="5.0"
                color="#e5edf6" alpha="255"
                label="2.5 to 5 µg/m³"/>
          <item value="7.5"
                color="#d3e1f0" alpha="255"
                label="5 to 7.5 µg/m³"/>
          <item value="10.0"
                color="#becae6" alpha="255"
                label="7.5 to 10 µg/m³"/>
          <item value="12.5"
                color="#a9b2dc" alpha="255"
                label="10 to 12.5 µg/m³"/>
          <item value="15.0"
                color="#ac94ce" alpha="255"
                label="12.5 to 15 µg/m³"/>
          <item value="17.5"
                color="#b076c0" alpha="255"
                label="15 to 17.5 µg/m³"/>
          <item value="20.0"
                color="#a550a2" alpha="255"
                label="17.5 to 20 µg/m³"/>
          <item value="inf"
                color="#9a2a84" alpha="255"
                label="20 or more µg/m³"/>
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>