/* A message's values, reached through its descriptor. */
#pragma once

#include <stdbool.h>

#include <protobuf-c/protobuf-c.h>

/* The bytes that one value of the field takes in a struct or an array. */
size_t field_value_size(const ProtobufCFieldDescriptor *field);

static inline void *field_member(const void *message, const ProtobufCFieldDescriptor *field)
{
    return (char *)message + field->offset;
}

/* A repeated field's count, or the number of the field that a oneof holds. */
static inline void *field_quantifier(const void *message, const ProtobufCFieldDescriptor *field)
{
    return (char *)message + field->quantifier_offset;
}

/* Points at the field's values and counts them. An absent or default one counts as none. */
size_t field_values(const void *message, const ProtobufCFieldDescriptor *field,
                    const void **values);
