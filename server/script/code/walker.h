/*
 * Runs the tree of a file as far as its values are known, and turns its calls and tables into
 * steps. These are the parts that the files of the walker share.
 */
#pragma once

#include "script/code/constants.h"
#include "script/code/sources.h"
#include "script/code/values.h"

/* The end of each message about code that only running can read. */
#define RECORD_ADVICE                                                                              \
    "record what the program sends with \"panelctl attach --record FILE -- COMMAND\""

/* A class, namespace or module, or the file as a whole. */
struct scope {
    struct names cells;
    struct scope *outer;
    struct scope *base;
    struct scope *stands_for; /* the module of a `from module import *` */
    struct scope *next;       /* of all that there are, for clearing them */
    bool is_class;
};

/* A function or table: something that may become a sequence. */
struct routine {
    const struct node *node;
    struct scope *scope;
    struct sequence *sequence;
    unsigned last_runner; /* the serial number of the latest sequence that ran it */
    bool is_included;
    bool is_part_of_init;
};

struct function {
    struct routine routine;
    struct function *overload;
    bool is_running;
    bool is_studied; /* the next three are known */
    bool wraps_commands;
    bool has_fixed_write;
    uint32_t word_parameters; /* a bit for each that it sends as two bytes */
};

struct table {
    struct routine routine;
    struct value value;   /* if the top level declares it; otherwise open */
    bool is_data;         /* it is sent as the parameters of a command */
    bool is_sent;         /* it is given to a function that is not defined */
    bool has_loop;        /* the file's own code takes commands from it */
    struct script played; /* what that code sent, the first time that it lost nothing */
    struct findings findings;
    const char *format;
};

enum flow {
    FLOW_ON,
    FLOW_CONTINUE,
    FLOW_BREAK,
    FLOW_GOTO,
    FLOW_RETURN,
    FLOW_STOP, /* out of fuel, or nested too deep */
};

/* One call of a function. */
struct frame {
    struct scope *scope;
    struct value self; /* the object of a method, or open */
    struct value rest; /* the arguments that C's va_arg() has not yet taken */
    struct value result;
    bool has_locals; /* otherwise declarations go to `scope` */
    unsigned loop_depth;
};

/* The command to which data calls add. */
struct open_command {
    enum {
        COMMAND_NONE,
        COMMAND_AWAITED, /* the next data is its opcode */
        COMMAND_OPEN,
        COMMAND_SKIPPED, /* its data is left out with it */
    } state;
    size_t step;
    int64_t size;
    int64_t declared_size; /* 0 when none was declared */
    uint32_t declared_line;
};

/* The state of the bus in the sequence being walked. A zeroed one is that of its start. */
struct bus {
    struct open_command command;
    enum {
        DC_UNKNOWN,
        DC_COMMAND,
        DC_DATA
    } dc;
    enum {
        SELECT_UNKNOWN,
        SELECT_IDLE, /* the next transfer is the first of its frame */
        SELECT_SENDING
    } select;
    bool has_selected; /* otherwise both chips of a cascade listen */
    enum chip_select chips;
    bool awaits_busy_loop;   /* in a function that waits for BUSY, before its loop */
    struct span writer;      /* the prefix of the first call of the command-data dialect */
    size_t first_gpiod_step; /* plus one, of resets whose polarity is still open; or 0 */
    uint32_t last_table;     /* that the latest opcode came from, or 0 */
    size_t last_table_step;  /* of the first of the latest opcodes that all came from it */
    size_t sendings;         /* calls so far that sent something, or meant to */
};

/* What only the file as a whole can tell. */
struct habits {
    bool send_has_no_kind;    /* SSD_SEND starts with the command */
    bool has_converter_calls; /* plain commands address the jig's SSD2828, not the panel */
    bool bare_delays_are_ms;  /* as in the dialects that define `delay 120` */
    bool is_arduino;          /* so that delay() counts milliseconds */
    bool has_own_table;       /* it is Panelbench's export, whose table says all */
    bool has_dc_pin;
    bool has_two_byte_lengths; /* CircuitPython's two_byte_sequence_length */
    unsigned suffixes;         /* a bit for each enum chip_suffix that a command's call has */
    bool looks_like_i2c;       /* every regw so far could be command, index, 00, value */
    uint32_t first_regw_line;
};

/* The literals that are being evaluated in the running function. */
struct walker_nesting {
    unsigned lists; /* inside one, a call that nothing defines is an item and sends nothing */
    uint32_t table; /* the number of the table that is being declared, or 0 */
};

struct walker {
    struct importer *importer;
    struct sources sources;
    struct meanings meanings;
    struct parser parser;
    struct memory memory;
    struct habits habits;

    struct scope *globals;  /* the first of all scopes */
    struct names classes;   /* and namespaces, by name */
    struct names anywhere;  /* what these hold, for code that names it without them */
    struct names implied;   /* cells for the names that nothing declares */
    struct names givens;    /* the -D values */
    struct names examples;  /* for the name of a member that points to a struct, its declaration */
    struct names instances; /* for the name of a struct, the first variable of that type */
    struct {
        struct function **items;
        size_t count, capacity;
    } functions;
    struct {
        struct table **items;
        size_t count, capacity;
    } tables;

    struct names locals;
    struct names statics;
    struct local *newest_local;
    struct frame *frame;
    enum flow flow;
    const struct token *label; /* that FLOW_GOTO is looking for */
    unsigned depth;
    struct walker_nesting nesting;
    unsigned import_depth;
    unsigned serial; /* of the sequence */
    bool is_init;
    const struct node *statement; /* the call whose result is dropped or only checked, if any */
    bool has_skipped_exit;        /* an open condition guarded a way out of the innermost loop */
    struct bus bus;
};

struct argument {
    struct value value;
    const struct node *node;
};

struct call {
    const struct node *node;
    const struct token *name;
    struct function *function; /* NULL if the code does not define it */
    struct value receiver;
    struct argument *arguments; /* those with keywords too */
    size_t count;
    bool is_statement;
    bool arguments_send; /* so that it may be only a wrapper, such as ESP_ERROR_CHECK() */
};

static inline bool walker_reads(const struct walker *walker, enum language language)
{
    return walker->parser.language == language;
}

static inline const struct meaning *walker_meaning(struct walker *walker, const struct token *name)
{
    return meaning_of(&walker->meanings, token_spelling(name));
}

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
/* Ends the sequence with an error. */
void walker_stop(struct walker *walker, const char *why);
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
/* Each appends, or fails with a finding that the command is left out. */
bool take_arguments(struct walker *walker, const struct call *call, const struct shape *shape,
                    struct payload *payload);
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
struct value *row_member(struct walker *walker, struct value row, struct span name);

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
