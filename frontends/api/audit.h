#pragma once

// Which method can be trusted on these predictors?

#include "frontends/api/run.h"

namespace hdsim {

struct AuditRequest {
  /// The run's study gives only overrides, replicates, a seed and permission for commands. Its
  /// methods are the names of those to try; none means the suitable ones.
  RunRequest run{};
  /// Names the study, and its folder unless the run has one.
  std::string name = "audit";
  /// Whole [[method]] tables, to try after the named methods.
  std::vector<Value> tables{};
  /// What was said when the data were read. The report repeats what was left out.
  std::vector<std::string> notes{};
};

/// Writes the predictors and the study file audit.toml to the results folder, and runs that study.
RunResult audit(const Session& session, const AuditRequest& request, const Dataset& data,
                const std::function<void(const std::string&)>& began = {});

/// Reads the data from a file, or for "-" from standard input.
RunResult audit_file(const Session& session, const RunRequest& request, const std::string& path,
                     DataFileOptions reading = {},
                     const std::function<void(const std::string&)>& began = {});

}  // namespace hdsim
