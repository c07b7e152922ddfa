#pragma once

// Standard error and signals.

#include <string>
#include <vector>

#include "frontends/api/session.h"

namespace hdsim {

/// SIGINT, SIGTERM and SIGHUP cancel the work in hand. With none, or at a second signal, they end
/// the program at once with status 130, and its external commands with it.
void install_signal_handlers();

/// Writes messages to standard error, with arguments spelt as flags. Shows progress as a bar on a
/// terminal, and otherwise as a line now and then.
Session console_session(bool quiet = false);

/// What the progress that follows is of.
void name_progress(const std::string& name);

/// Prints the lines about methods whose every fit failed, and returns the exit status.
int tell_failures(const Session& session, const std::vector<std::string>& failures);

}  // namespace hdsim
