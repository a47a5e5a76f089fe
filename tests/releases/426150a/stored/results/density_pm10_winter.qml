<!DOCTYPE qgis>
<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8"
                    classificationMin="0" classificationMax="80.0">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" classificationMode="2" clip="0">
          <item value="0" color="#ffffff" alpha="0" label="None"/>
          <item value="20.0"
                color="#fffbe0" alpha="255"
                label="0 to 20 kg/km²/day"/>
          <item value="40.0"
                color="#fee391" alpha="255"
                label="20 to 40 kg/km²/day"/>
          <item value="60.0"
                color="#fea94a" alpha="255"
                label="40 to 60 kg/km²/day"/>
          <item value="80.0"
                color="#e8641b" alpha="255"
                label="60 to 80 kg/km²/day"/>
          <item value="inf"
                color="#a82b0b" alpha="255"
                label="80 or more kg/km²/day"/>
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>