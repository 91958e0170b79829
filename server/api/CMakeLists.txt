panelbench_layer(api USES analysis families lab store api_messages)
