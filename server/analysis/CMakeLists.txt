panelbench_layer(analysis USES lab)
