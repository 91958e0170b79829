#include "api/messages/fields.h"

size_t field_value_size(const ProtobufCFieldDescriptor *field)
{
    switch (field->type) {
    case PROTOBUF_C_TYPE_INT64:
    case PROTOBUF_C_TYPE_SINT64:
    case PROTOBUF_C_TYPE_SFIXED64:
    case PROTOBUF_C_TYPE_UINT64:
    case PROTOBUF_C_TYPE_FIXED64:
    case PROTOBUF_C_TYPE_DOUBLE:
        return sizeof(uint64_t);
    case PROTOBUF_C_TYPE_STRING:
    case PROTOBUF_C_TYPE_MESSAGE:
        return sizeof(void *);
    case PROTOBUF_C_TYPE_BYTES:
        return sizeof(ProtobufCBinaryData);
    default:
        return sizeof(uint32_t);
    }
}

static bool is_default(const ProtobufCFieldDescriptor *field, const void *value)
{
    switch (field->type) {
    case PROTOBUF_C_TYPE_STRING:
        return !*(char *const *)value || !**(char *const *)value;
    case PROTOBUF_C_TYPE_MESSAGE:
        return !*(void *const *)value;
    case PROTOBUF_C_TYPE_BYTES:
        return ((const ProtobufCBinaryData *)value)->len == 0;
    case PROTOBUF_C_TYPE_DOUBLE:
        return *(const double *)value == 0;
    case PROTOBUF_C_TYPE_FLOAT:
        return *(const float *)value == 0;
    default:
        return field_value_size(field) == sizeof(uint64_t) ? !*(const uint64_t *)value
                                                           : !*(const uint32_t *)value;
    }
}

size_t field_values(const void *message, const ProtobufCFieldDescriptor *field, const void **values)
{
    *values = field_member(message, field);
    if (field->label == PROTOBUF_C_LABEL_REPEATED) {
        *values = *(void *const *)*values;
        return *(const size_t *)field_quantifier(message, field);
    }
    if (field->flags & PROTOBUF_C_FIELD_FLAG_ONEOF)
        return *(const uint32_t *)field_quantifier(message, field) == field->id;
    return !is_default(field, *values);
}
