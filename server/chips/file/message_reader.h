/* Fills a protobuf message from YAML, so that the schema in proto/ is the only list of keys. */
#pragma once

#include <protobuf-c/protobuf-c.h>

#include "chips/file/source.h"
#include "chips/file/yaml_tree.h"

/* A copy that shares all that it points at; or with no original, an empty message. */
ProtobufCMessage *message_inherit(struct arena *arena, const ProtobufCMessageDescriptor *descriptor,
                                  const ProtobufCMessage *original);

/*
 * Changes what the mapping names, and nothing that the message shares with another. An entry of a
 * list whose messages start with `name` or `key` changes the entry of that name, or is added.
 */
bool message_read(struct source *source, const struct node *mapping, ProtobufCMessage *message);

/* Empties a member, as in "registers", or removes one entry, as in "controls.idle". */
bool message_omit(struct source *source, const struct node *path, ProtobufCMessage *message);
