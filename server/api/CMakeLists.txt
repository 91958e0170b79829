panelbench_layer(api USES analysis lab store api_messages)
