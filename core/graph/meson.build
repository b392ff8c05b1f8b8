sources += files(
  'contiguity.c',
  'edge_list.c',
  'geojson.c',
  'graph.c',
)
