panelbench_layer(families USES chips converters)
