panelbench_layer(converters USES model)
