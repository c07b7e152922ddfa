#pragma once

#include <string>

#include "reports/study/wording.h"

namespace hdsim {

/// The study's data, methods and replicates, as a paragraph for a paper.
std::string design_paragraph(const Summary& summary);

/// Each setting's data in words, if there are too many settings for that paragraph to tell apart.
std::vector<std::string> setting_sentences(const Summary& summary);

}  // namespace hdsim
