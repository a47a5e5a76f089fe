<!DOCTYPE qgis>
<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8"
                    classificationMin="0" classificationMax="20.0">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" classificationMode="2" clip="0">
          <item value="0" color="#ffffff" alpha="0" label="None"/>
          <item value="2.5"
                color="#fffaf6" alpha="255"
                label="0 to 2.5 µg/m³"/>
          <item value="5.0"
                color="#feece8" alpha="255"
                label="2.5 to 5 µg/m³"/>
          <item value="7.5"
                color="#fcdfdb" alpha="255"
                label="5 to 7.5 µg/m³"/>
          <item value="10.0"
                color="#f9c5ce" alpha="255"
                label="7.5 to 10 µg/m³"/>
          <item value="12.5"
                color="#f6abc0" alpha="255"
                label="10 to 12.5 µg/m³"/>
          <item value="15.0"
                color="#ea90b7" alpha="255"
                label="12.5 to 15 µg/m³"/>
          <item value="17.5"
                color="#dd74ae" alpha="255"
                label="15 to 17.5 µg/m³"/>
          <item value="20.0"
                color="#c258a3" alpha="255"
                label="17.5 to 20 µg/m³"/>
          <item value="inf"
                color="#a63c98" alpha="255"
                label="20 or more µg/m³"/>
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>