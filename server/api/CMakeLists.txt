panelbench_layer(api USES analysis codegen families lab store api_messages)
