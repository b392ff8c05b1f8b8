sources += files(
  'contiguity.c',
  'draft.c',
  'edge_list.c',
  'geojson.c',
  'graph.c',
)
