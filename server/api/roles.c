/*
 * The least role for each call. A viewer's calls change nothing and send nothing to a panel. Any
 * other call that names a panel also needs that panel's lease, if it is leased, and a request with
 * `force` set needs an admin.
 */
#include "api/services.h"

const struct call_role role_table[] = {
    {"AccessService/WhoAmI", ROLE_VIEWER},
    {"AccessService/CreateToken", ROLE_ADMIN},
    {"AccessService/ListTokens", ROLE_ADMIN},
    {"AccessService/RevokeToken", ROLE_ADMIN},

    {"HistoryService/ListTelemetry", ROLE_VIEWER},
    {"HistoryService/ListAuditEntries", ROLE_ADMIN, IGNORES_LEASE},

    {"LeaseService/GetLease", ROLE_VIEWER},
    {"LeaseService/AcquireLease", ROLE_OPERATOR, IGNORES_LEASE},
    {"LeaseService/RenewLease", ROLE_OPERATOR, IGNORES_LEASE},
    {"LeaseService/ReleaseLease", ROLE_OPERATOR, IGNORES_LEASE},
    {"LeaseService/BreakLease", ROLE_ADMIN, IGNORES_LEASE},

    {"LibraryService/GetDocument", ROLE_VIEWER},
    {"LibraryService/ListDocuments", ROLE_VIEWER},
    {"LibraryService/ListDocumentVersions", ROLE_VIEWER},
    {"LibraryService/SaveDocument", ROLE_OPERATOR},
    {"LibraryService/DeleteDocument", ROLE_OPERATOR},

    {"ProfileService/ListProfiles", ROLE_VIEWER},
    {"ProfileService/GetProfile", ROLE_VIEWER},
    {"ProfileService/ExportProfile", ROLE_VIEWER},
    {"ProfileService/GetPanelProfile", ROLE_VIEWER},
    {"ProfileService/GetPanelChanges", ROLE_VIEWER},
    {"ProfileService/ListChips", ROLE_VIEWER},
    {"DriverService/ListDriverTargets", ROLE_VIEWER},
    {"DriverService/ExportDriver", ROLE_VIEWER},
    {"ChipService/GetChipFile", ROLE_VIEWER},
    {"ProfileService/SaveProfile", ROLE_OPERATOR},
    {"ProfileService/DeleteProfile", ROLE_OPERATOR},
    {"ProfileService/ImportProfile", ROLE_OPERATOR},
    {"ProfileService/ApplyProfile", ROLE_OPERATOR},
    {"ProfileService/ChangePanelSettings", ROLE_OPERATOR},
    {"ProfileService/KeepPanelChanges", ROLE_OPERATOR},

    {"PanelService/ListPanels", ROLE_VIEWER},
    {"PanelService/GetPanel", ROLE_VIEWER},
    {"PanelService/PreviewImage", ROLE_VIEWER},
    {"PanelService/Snapshot", ROLE_VIEWER},
    {"PanelService/WatchEvents", ROLE_VIEWER},
    {"PanelService/ListBridges", ROLE_VIEWER},
    {"PanelService/AddPanel", ROLE_ADMIN},
    {"PanelService/RemovePanel", ROLE_ADMIN},
    {"PanelService/PowerOn", ROLE_OPERATOR},
    {"PanelService/PowerOff", ROLE_OPERATOR},
    {"PanelService/ShowImage", ROLE_OPERATOR},
    {"PanelService/ShowPattern", ROLE_OPERATOR},
    {"PanelService/SetBrightness", ROLE_OPERATOR},
    {"PanelService/SetOrientation", ROLE_OPERATOR},
    {"PanelService/SetControl", ROLE_OPERATOR},
    {"PanelService/ReadTemperature", ROLE_OPERATOR},
    {"PanelService/ReadStatus", ROLE_OPERATOR},
    {"PanelService/Measure", ROLE_OPERATOR},
    {"PanelService/Diagnose", ROLE_OPERATOR},
    {"PanelService/Cancel", ROLE_OPERATOR},
    {"PanelService/Simulate", ROLE_OPERATOR},

    {"FrameService/GetPlayback", ROLE_VIEWER},
    {"FrameService/WaitForPlayback", ROLE_VIEWER},
    {"FrameService/SendFrame", ROLE_OPERATOR},
    {"FrameService/PlayAnimation", ROLE_OPERATOR},
    {"FrameService/StopAnimation", ROLE_OPERATOR},

    {"MemoryService/ReadMemory", ROLE_OPERATOR},
    {"MemoryService/ReadFlash", ROLE_OPERATOR},
    {"MemoryService/VerifyFlash", ROLE_OPERATOR},

    {"WaveformService/ListWaveforms", ROLE_VIEWER},
    {"WaveformService/AnalyzeWaveform", ROLE_VIEWER},
    {"WaveformService/TryWaveform", ROLE_VIEWER},
    {"WaveformService/ReadWaveform", ROLE_OPERATOR},
    {"WaveformService/WriteWaveform", ROLE_OPERATOR},

    {"OtpService/BuildOtpImage", ROLE_VIEWER},
    {"OtpService/ParseOtp", ROLE_VIEWER},
    {"OtpService/CompareOtp", ROLE_VIEWER},
    {"OtpService/ListOtpBackups", ROLE_VIEWER},
    {"OtpService/GetOtpBackup", ROLE_VIEWER},
    {"OtpService/ReadOtp", ROLE_OPERATOR},
    {"OtpService/ReadOtpChecksum", ROLE_OPERATOR},
    {"OtpService/PrepareOtpBurn", ROLE_ADMIN},
    {"OtpService/BurnOtp", ROLE_ADMIN},

    {"RegisterService/ListRegisters", ROLE_VIEWER},
    {"RegisterService/ReadRegister", ROLE_OPERATOR},
    {"RegisterService/WriteRegister", ROLE_OPERATOR},

    {"DsiService/DecodePackets", ROLE_VIEWER},
    {"DsiService/EncodePacket", ROLE_VIEWER},
    {"DsiService/CalculateTiming", ROLE_VIEWER},
    {"DsiService/CalculateGamma", ROLE_VIEWER},
    {"DsiService/FitGamma", ROLE_VIEWER},
    {"DsiService/CalculateStraps", ROLE_VIEWER},
    {"DsiService/GetActiveArea", ROLE_VIEWER},
    {"DsiService/ReadGamma", ROLE_OPERATOR},
    {"DsiService/WriteGamma", ROLE_OPERATOR},
    {"DsiService/SetActiveArea", ROLE_OPERATOR},

    {"ScriptService/ListFormats", ROLE_VIEWER},
    {"ScriptService/ConvertScript", ROLE_VIEWER},
    {"ScriptService/CheckScript", ROLE_VIEWER},
    {"ScriptService/ExplainScript", ROLE_VIEWER},
    {"ScriptService/DiffScripts", ROLE_VIEWER},
    {"ScriptService/RunScript", ROLE_OPERATOR},

    {"AttachService/Attach", ROLE_OPERATOR},
    {"AttachService/SendHostEvents", ROLE_OPERATOR},
    {"AttachService/Detach", ROLE_OPERATOR},

    {"TraceService/ReadTrace", ROLE_VIEWER},
    {"TraceService/WatchTrace", ROLE_VIEWER},
    {"TraceService/ExportTrace", ROLE_VIEWER},

    {0},
};
