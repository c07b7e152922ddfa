#pragma once

// The table of settings that begins each request to a user's program.

#include <string>
#include <vector>

#include "methods/core/seed.h"
#include "support/values/options.h"

namespace hdsim {

/// One line of CSV, in which a cell's own line breaks become spaces.
std::string request_line(const std::vector<std::string>& cells);

/// The table "parameters" of `options`, which may not hide a setting that every request has.
Value read_parameters(Options& options);

std::string format_settings(Index n, Index p, std::string_view family, Seed seed,
                            const Value& parameters);

}  // namespace hdsim
