#pragma once

// What hdsim offers. Its methods, with their options, and its generators are in Session::registry.

#include <string>
#include <vector>

#include "frontends/api/session.h"

namespace hdsim {

struct StudyDescription {
  std::string name{};
  std::string title{};
  /// The study is of real data, which the user must supply.
  bool needs_data = false;
};

std::vector<StudyDescription> describe_studies();

/// A bundled study, or a study file, as one whole file with its bases merged in.
std::string study_text(const Session& session, const std::string& name_or_path);

/// A method's options, as a table for a terminal.
std::string method_help(const MethodEntry& method);

}  // namespace hdsim
