/* The JD9165's driver. Most of these are their namesakes in struct chip or dsi_panel_ops. */
#pragma once

#include "chips/dsi/driver.h"
#include "chips/jd9165/model.h"

/* driver.c */
const struct jd9165_model *jd9165_twin(const struct driver *driver);
void jd9165_select_page(struct script *script, uint16_t page);
/* As dsi_send(), after the key if the chip has not had it. */
bool jd9165_send_unlocked(struct driver *driver, uint16_t page, struct script *script,
                          struct error *error);
void jd9165_write_start(const struct driver *driver, struct script *script);
void jd9165_write_power_down(const struct driver *driver, struct script *script);
bool jd9165_power_on(struct driver *driver, struct error *error);
bool jd9165_power_off(struct driver *driver, struct error *error);
bool jd9165_set_sleep(struct driver *driver, double value, struct error *error);
bool jd9165_show(struct driver *driver, const struct image *picture, enum refresh refresh,
                 struct show_report *report, struct error *error);
bool jd9165_show_builtin(struct driver *driver, const struct pattern *pattern, struct error *error);

/* controls.c */
extern const struct control jd9165_controls[];
bool jd9165_set_brightness(struct driver *driver, double percent, struct error *error);
bool jd9165_set_bist(struct driver *driver, double value, struct error *error);
bool jd9165_set_vcom(struct driver *driver, double code, struct error *error);
bool jd9165_read_gamma(struct driver *driver, struct gamma_codes *codes, struct error *error);
bool jd9165_write_gamma(struct driver *driver, const struct gamma_codes *codes,
                        struct error *error);

/* reads.c */
extern const struct measurement jd9165_measurements[];
bool jd9165_read_status(struct driver *driver, struct readings *readings, struct error *error);
bool jd9165_tend(struct driver *driver, bool is_raw, struct error *error);
bool jd9165_answers(struct driver *driver, struct error *error);
void jd9165_examine_picture(struct driver *driver, struct causes *causes);
void jd9165_diagnose(struct driver *driver, struct causes *causes);
