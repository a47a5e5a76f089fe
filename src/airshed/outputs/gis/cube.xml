<VRTDataset rasterXSize="{{ grid.columns }}" rasterYSize="{{ grid.rows }}">
  <SRS dataAxisToSRSAxisMapping="{{ '2,1' if grid.crs.axis_info[0].direction == 'north' else '1,2' }}">{{ grid.crs.to_wkt() }}</SRS>
  <GeoTransform>{{ grid.bounds[0] }}, {{ grid.cell_m }}, 0, {{ grid.bounds[3] }}, 0, {{ -grid.cell_m }}</GeoTransform>
  {% for labels in bands %}
  <VRTRasterBand dataType="Float32" band="{{ loop.index }}">
    <Description>{{ labels | join(", ") }}</Description>
    <UnitType>kg/km²/day</UnitType>
    <NoDataValue>nan</NoDataValue>
    <SimpleSource>
      <SourceFilename relativeToVRT="1">NETCDF:"density.nc":density</SourceFilename>
      <SourceBand>{{ loop.index }}</SourceBand>
    </SimpleSource>
  </VRTRasterBand>
  {% endfor %}
</VRTDataset>
