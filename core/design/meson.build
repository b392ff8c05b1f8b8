sources += files(
  'data.c',
  'declare.c',
  'design.c',
  'inputs.c',
  'response.c',
  'response_forms.c',
  'response_recipe.c',
  'store.c',
)
