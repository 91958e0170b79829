panelbench_layer(attach USES chips)
