#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

namespace hdsim {

/// The folders of this process's Linux control group and its parents, any of which may hold a
/// limit. `controller` names the hierarchy under version 1.
std::vector<std::filesystem::path> control_group_folders(std::string_view controller);

}  // namespace hdsim
