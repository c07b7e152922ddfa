#pragma once

// The reply of a user's own generator: a table of data, a table of the truth, and the line "end".

#include <string_view>

#include "scenarios/generators/generator.h"
#include "support/system/user_command.h"

namespace hdsim {

/// A fresh function that finds where a growing reply ends.
UserCommand::Judge generated_reply_judge();

/// Throws InputError, saying what is wrong with the reply or what error it reports.
Sample parse_generated_reply(std::string_view reply, const DataShape& shape);

}  // namespace hdsim
