/*
 * Runs the tree of a file as far as its values are known, and turns its calls and tables into
 * steps. These are the parts that the files of the walker share.
 */
#pragma once

#include "script/code/walker_state.h"

/* code.c */
/* Enough to run the code a few times over. */
int64_t fuel_for(struct range code);

/* notes.c */
/* Sets the line of the steps and findings that follow, unless the token is from a further file. */
void walker_at(struct walker *walker, const struct token *token);
/* The name that -D could give for an open value; empty if there is none. */
struct span open_name(struct value value);
/* Reports, as an error of `rule`, that `loss` is left out for want of a value. Returns false. */
bool walker_lack(struct walker *walker, const struct rule *rule, struct argument argument,
                 const char *loss);
/* Reports that a command is left out, because the argument is as `why` says. Returns false. */
bool walker_lose(struct walker *walker, struct argument argument, const char *why);
void walker_note_unread(struct walker *walker, const struct node *node);
/* The error for code that may reach the bus. With `has_bytes`, it surely does. */
void walker_note_traffic(struct walker *walker, struct range code, bool has_bytes);
void walker_note_taken(struct walker *walker, struct value open, const char *taken,
                       const char *effect);
/* Reports, as an error, each #if of the routine that leaves all its variants out. */
void walker_note_gaps(struct walker *walker, const struct routine *routine);
/* Ends the sequence with an error. */
void walker_stop(struct walker *walker, const char *why);
/* Fails, and ends the sequence, once the fuel is used up. */
bool walker_spend(struct walker *walker, int64_t fuel);
bool code_may_send(struct walker *walker, struct range code);
/* Whether the code may send, wait, set a pin or change a variable. */
bool code_has_effect(struct walker *walker, struct range code);
bool code_mentions_busy(struct walker *walker, struct range code);

/* scopes.c */
struct scope *scope_create(struct walker *walker, struct scope *outer);
struct scope *scope_named(struct walker *walker, struct span name);
void scopes_clear(struct walker *walker);
/* Looks in its base classes too. NULL if it has no such cell. */
struct value *scope_member(struct walker *walker, struct scope *scope, struct span name);
/* Returns the cell that it has, or a new one. */
struct value *scope_declare(struct walker *walker, struct scope *scope, struct span name);
/* A new cell in the function or scope that is running. */
struct value *declare_name(struct walker *walker, struct span name);
void bind_local(struct walker *walker, struct span name, struct value *cell);
/* Ends the locals that are newer than this one. */
void end_locals(struct walker *walker, struct local *oldest_kept);
struct value *find_local(struct walker *walker, struct span name);
/* NULL for a name that is not declared. */
struct value *find_name(struct walker *walker, struct span name);
/* The same, but such a name gets a cell too. */
struct value *cell_of_name(struct walker *walker, struct span name);

/* open_values.c */
void take_defines(struct walker *walker);
/* Returns false unless -D gives this name. */
bool given_value(struct walker *walker, struct span name, struct value *value);
/* The first word of what -D gives, as it is written; empty if it gives nothing. */
struct span given_word(struct walker *walker, struct span name);
/* The value of a cell that `name` names. An open one gets its -D value, or what is presumed. */
struct value read_cell(struct walker *walker, struct value *cell, const struct node *name);
struct value open_object(struct walker *walker);
void presume(struct walker *walker, struct value open, int64_t number);

/* expressions.c */
/* Runs any node. That of a statement gives the value of its last expression. */
struct value evaluate(struct walker *walker, const struct node *node);
struct value read_member(struct walker *walker, struct value owner, const struct node *member);
void assign(struct walker *walker, const struct node *target, struct value value);
void forget_assigned(struct walker *walker, struct range code);

/* arithmetic.c */
/* 1 or 0; UNKNOWN for an open value. */
int64_t truth_of(struct value value);
struct value negate(struct value value);
struct value combine(struct walker *walker, enum operation operation, struct value left,
                     struct value right);
/* A new list of `count` items: those of `first`, then those of `second`, repeated as needed. */
struct value join(struct walker *walker, struct value first, struct value second, int64_t count);
struct value slice(struct walker *walker, struct value list, int64_t from, int64_t until);
struct value count_up(struct walker *walker, int64_t from, int64_t until, int64_t step);

/* literals.c */
struct value evaluate_string(struct walker *walker, const struct node *node);
struct value evaluate_list(struct walker *walker, const struct node *node);
/* The first value of a variable of this type and these dimensions. `given` may be NULL. */
struct value initial_value(struct walker *walker, const struct node *typed,
                           const struct node *dimensions, const struct node *given);

/* declarations.c */
void declare_variable(struct walker *walker, const struct node *node);
/* Gives an object what its declaration says of it. */
void describe_object(struct walker *walker, const struct node *node, struct value value);
void declare_enum(struct walker *walker, const struct node *node);
void declare_function(struct walker *walker, const struct node *node);
void declare_scope(struct walker *walker, const struct node *node);
void import_module(struct walker *walker, const struct node *node);
/* Runs statements whose declarations go to `scope`. */
void walk_top_level(struct walker *walker, struct scope *scope, const struct node *statements);
void walk_module(struct walker *walker, struct source *source, uint32_t line);

/* statements.c */
/* Runs a node as a statement of its own. */
struct value walk_line(struct walker *walker, const struct node *node);
struct value walk_statements(struct walker *walker, const struct node *first);
struct value walk_statement(struct walker *walker, const struct node *node);

/* branches.c */
struct value walk_if(struct walker *walker, const struct node *node);
struct value walk_choice(struct walker *walker, const struct node *node);
struct value walk_switch(struct walker *walker, const struct node *node);

/* calls.c */
struct value walk_call(struct walker *walker, const struct node *node);

/* functions.c */
/* Parameters that `call` does not give take their -D values or defaults, or stay open. */
struct value call_function(struct walker *walker, struct function *function,
                           const struct call *call);
/* Runs a function that nothing calls, as a sequence does. */
void enter_function(struct walker *walker, struct function *function);
/* NULL if it is declared for another number of arguments. */
struct function *overload_for(struct walker *walker, struct function *function, size_t count);
/* Whether the body of a function says better what it does than the shape of its name. */
bool definition_decides(struct walker *walker, struct function *function,
                        const struct shape *shape);
/* The parameters that a call gives, which are all but `self`. */
const struct node *parameters_of(const struct function *function);
/* Notes that the current sequence runs it. */
void note_run(struct walker *walker, struct routine *routine);

/* builtins.c */
/* Returns false unless it is a function of the language or its usual library. */
bool call_builtin(struct walker *walker, const struct call *call, struct value *result);
/* Returns false unless the node is a sizeof, or the quotient of two. */
bool evaluate_size(struct walker *walker, const struct node *node, struct value *result);

/* pins.c */
/* Each returns false unless the code sets one of the panel's pins. */
bool call_sets_pin(struct walker *walker, const struct call *call, const struct shape *shape);
bool name_sets_pin(struct walker *walker, const struct token *name);
bool assignment_sets_pin(struct walker *walker, const struct node *target, struct value level);
void settle_gpiod_resets(struct walker *walker);
void walker_wait_busy(struct walker *walker);

/* delays.c */
void walk_delay(struct walker *walker, const struct call *call, const struct shape *shape);

/* arguments.c */
/* What the arguments of one call come to. */
struct payload {
    struct buffer bytes;
    enum command_kind kind;
    int64_t data_type;
    int64_t declared_size;
    int64_t array_size;
    struct value opcode;
};
/* Whether it stands for the device, as the first argument of many calls does. */
bool is_handle(struct walker *walker, struct argument argument);
/* Fails with a finding that the command is left out. */
bool take_arguments(struct walker *walker, const struct call *call, const struct shape *shape,
                    struct payload *payload);

/* bytes.c */
/* Each appends, or fails with a finding that the command is left out. */
bool take_opcode(struct walker *walker, struct argument argument, struct buffer *bytes);
bool take_word(struct walker *walker, struct argument argument, bool high_first,
               struct buffer *bytes);
bool take_byte(struct walker *walker, struct argument argument, struct buffer *bytes);
bool take_array(struct walker *walker, struct argument array, int64_t size, struct buffer *bytes);

/* commands.c */
/* Runs a call whose shape sends bytes or declares their number. */
void walk_sending(struct walker *walker, const struct call *call, const struct shape *shape);
void walk_hex_line(struct walker *walker, const struct node *line);
/* Ends the open command and adds a new one. */
void walker_command(struct walker *walker, enum command_kind kind, const struct buffer *bytes);
void walker_end_command(struct walker *walker);

/* habits.c */
void survey_habits(struct walker *walker, struct range code);
/* Selects the chips that a command's call is for. */
void select_chips(struct walker *walker, const struct token *name);
void note_other_writer(struct walker *walker, const struct token *name);

/* tables.c */
/* Numbers the table that `node` declares or assigns, if it may be one. Returns that number or 0. */
uint32_t table_number(struct walker *walker, const struct node *node, const struct node *literal);
struct table *table_of(struct walker *walker, uint32_t number);
/* Returns false unless the call, which is not followed, is given a table to send. */
bool call_plays_table(struct walker *walker, const struct call *call, const struct shape *shape);
/* Notes that the code reads an item of the list, which may be a table. */
void note_read(struct walker *walker, struct value list);
bool takes_rows(const struct call *call);
/* After a loop: keeps what the sequence has gained as the steps of the table that it played. */
void note_played(struct walker *walker, const struct sequence *before);
void walk_table(struct walker *walker, struct table *table);
/* Returns false unless it is a function that hands lists to its library, one for each call. */
bool walk_list_provider(struct walker *walker, struct function *function);

/* rows.c */
void walk_rows(struct walker *walker, struct value rows, size_t count, bool is_surely_init);
/* The member of a row whose struct is not defined, going by its name; or NULL. */
struct value *row_member(struct walker *walker, struct value value, struct span name);

/* layouts.c */
/* A plain array that holds a whole sequence. `player` is the function that it is given to. */
void walk_flat_table(struct walker *walker, struct value table, struct span name,
                     struct span player);
/* Returns false, with a finding, for an item that is no byte. */
bool table_byte(struct walker *walker, struct value item, uint8_t *byte);
uint32_t item_line(struct walker *walker, struct value item);

/* operation_tables.c */
/* Returns false unless the table starts with one of the operations of a known library. */
bool walk_operation_table(struct walker *walker, struct value table);

/* models.c */
/* Returns false unless the call declares a display model of ESPHome. */
bool call_declares_model(struct walker *walker, const struct call *call);
/* What `delay(10)` gives inside such a model's list. */
struct value model_delay(struct walker *walker, struct value duration_ms);
