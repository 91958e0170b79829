panelbench_layer(lab USES attach chips link boards store)
