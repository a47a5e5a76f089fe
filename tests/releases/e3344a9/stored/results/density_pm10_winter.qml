<!DOCTYPE qgis>
<qgis version="3.22" styleCategories="Symbology">
  <pipe>
    <rasterrenderer type="singlebandpseudocolor" band="1" opacity="0.8"
                    classificationMin="0" classificationMax="90.0">
      <rastershader>
        <colorrampshader colorRampType="DISCRETE" classificationMode="2" clip="0">
          <item value="0" color="#ffffff" alpha="0" label="None"/>
          <item value="10.0"
                color="#fffbe0" alpha="255"
                label="0 to 10 kg/km²/day"/>
          <item value="20.0"
                color="#fff0bd" alpha="255"
                label="10 to 20 kg/km²/day"/>
          <item value="30.0"
                color="#fee69a" alpha="255"
                label="20 to 30 kg/km²/day"/>
          <item value="40.0"
                color="#fed079" alpha="255"
                label="30 to 40 kg/km²/day"/>
          <item value="50.0"
                color="#feb65a" alpha="255"
                label="40 to 50 kg/km²/day"/>
          <item value="60.0"
                color="#f99a40" alpha="255"
                label="50 to 60 kg/km²/day"/>
          <item value="70.0"
                color="#ef7b2b" alpha="255"
                label="60 to 70 kg/km²/day"/>
          <item value="80.0"
                color="#e15e19" alpha="255"
                label="70 to 80 kg/km²/day"/>
          <item value="90.0"
                color="#c44412" alpha="255"
                label="80 to 90 kg/km²/day"/>
          <item value="inf"
                color="#a82b0b" alpha="255"
                label="90 or more kg/km²/day"/>
        </colorrampshader>
      </rastershader>
    </rasterrenderer>
  </pipe>
</qgis>