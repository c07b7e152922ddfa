#include "frontends/api/describe.h"

#include "reports/formats/document.h"
#include "scenarios/study/bundled.h"
#include "scenarios/study/extends.h"
#include "scenarios/study/study_settings.h"

namespace hdsim {

std::vector<StudyDescription> describe_studies() {
  std::vector<StudyDescription> studies;
  for (const std::string& name : bundled_names())
    studies.push_back({name, read_study_settings(bundled_document(name)).title, needs_data(name)});
  return studies;
}

std::string study_text(const Session& session, const std::string& name_or_path) {
  return session.in_own_words([&] {
    std::error_code error;
    const bool is_file =
        !is_bundled(name_or_path) && std::filesystem::is_regular_file(name_or_path, error);
    return (is_file ? load_study(name_or_path).document : bundled_document(name_or_path))
        .readable_document();
  });
}

std::string method_help(const MethodEntry& method) {
  Table table{.caption = method.name + ": " + method.summary,
              .header = {"  option", "default", "meaning"},
              .label_columns = 3};
  for (const OptionDescription& option : method.options) {
    // The form of the other types is plain from the default or the meaning.
    const bool shown = option.type == OptionType::choice || option.type == OptionType::other ||
                       option.type == OptionType::number;
    table.rows.push_back({{"  " + option.key},
                          {option.fallback},
                          {option.meaning + (shown ? " (" + option.allowed + ")" : "")}});
  }
  return render_text({.blocks = {table}});
}

}  // namespace hdsim
