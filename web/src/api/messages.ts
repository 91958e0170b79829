// Every generated message and service, under one import.
export * from "../gen/panelbench/v1/access_service_pb";
export * from "../gen/panelbench/v1/common_pb";
export * from "../gen/panelbench/v1/driver_service_pb";
export * from "../gen/panelbench/v1/dsi_service_pb";
export * from "../gen/panelbench/v1/frame_service_pb";
export * from "../gen/panelbench/v1/history_service_pb";
export * from "../gen/panelbench/v1/lease_service_pb";
export * from "../gen/panelbench/v1/library_service_pb";
export * from "../gen/panelbench/v1/otp_service_pb";
export * from "../gen/panelbench/v1/panel_pb";
export * from "../gen/panelbench/v1/panel_service_pb";
export * from "../gen/panelbench/v1/picture_pb";
export * from "../gen/panelbench/v1/profile_service_pb";
export * from "../gen/panelbench/v1/register_service_pb";
export * from "../gen/panelbench/v1/script_service_pb";
export * from "../gen/panelbench/v1/trace_service_pb";
export * from "../gen/panelbench/v1/waveform_service_pb";
