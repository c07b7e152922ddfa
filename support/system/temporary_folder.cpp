#include "support/system/temporary_folder.h"

#include <cstdlib>
#include <string>

#include "support/base/require.h"

namespace hdsim {

TemporaryFolder::TemporaryFolder() {
  std::string name = (std::filesystem::temp_directory_path() / "hdsim-XXXXXX").string();
  require(mkdtemp(name.data()) != nullptr, "cannot make the temporary folder {}; see TMPDIR", name);
  path_ = name;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace hdsim
