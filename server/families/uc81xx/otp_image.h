/* Images of one OTP bank. The calls are those of otp_burn_ops. */
#pragma once

#include "chips/otp.h"
#include "families/uc81xx/otp_layout.h"
#include "families/uc81xx/profile.h"

bool epd_otp_build(const struct settings *settings, const struct otp_recipe *recipe, uint8_t *image,
                   struct findings *findings, struct error *error);

/* What a virtual programmed module holds: its profile, with the default polarity and no mirroring.
 */
void epd_otp_factory_image(const struct epd_profile *profile, enum chip_select chip,
                           uint8_t *image);

void epd_otp_describe_byte(uint32_t offset, struct otp_byte_info *info);

/* The first takes the inks from the image itself. */
void epd_otp_parse(const uint8_t *image, struct otp_contents *contents, struct findings *findings);
void epd_otp_parse_as(const uint8_t *image, bool has_red, struct otp_contents *contents,
                      struct findings *findings);

/* Reviews each range's waveform, and refuses an image with one that is a hazard. */
bool epd_otp_check_contents(const struct settings *settings, const uint8_t *image,
                            struct findings *findings, struct error *error);

bool epd_otp_check_burn(const struct settings *settings, enum chip_select chip, uint32_t bank,
                        const uint8_t *image, struct findings *findings, struct error *error);
