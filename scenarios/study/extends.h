#pragma once

#include <string>

#include "scenarios/study/study.h"

namespace hdsim {

/// Reads a file or a bundled study, and merges it over the studies that its key `extends` names.
/// The result is whole: it has neither that key nor `without`. Throws InputError for a missing base
/// or a cycle.
StudyFile load_study(const std::string& name_or_path);

/// The same for a bundled study, whatever files there are.
Value bundled_document(const std::string& name);

/// The same for a document in memory, whose relative paths start at its folder.
StudyFile resolve_study(StudyFile file);

}  // namespace hdsim
