#include "scenarios/study/extends.h"

#include <array>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "scenarios/files/text_file.h"
#include "scenarios/study/bundled.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/system/limits.h"

namespace hdsim {
namespace {

using Path = std::filesystem::path;

// Far more than anyone writes, and few enough that studies with two bases each cannot explode.
constexpr int kMostBases = 1000;
constexpr std::size_t kMostDepth = 50;

void make_list(Value& value) {
  if (!value.is(Value::Kind::list)) value = Value::list_of({value});
}

std::string identity_in(std::string_view list, const Value& table) {
  if (list == "method") return method_label(table);
  return table.find("name") != nullptr ? table.find("name")->plain() : "";
}

void merge_table(Value& base, const Value& over, const std::string& path);

// A table with a base's label or name changes that one. Any other is added.
void merge_named(Value& base, Value over, const std::string& list) {
  make_list(base);
  make_list(over);
  std::vector<std::string> names;
  for (const Value& table : base.items) names.push_back(identity_in(list, table));
  for (const Value& table : over.items) {
    const Index position = position_of(names, identity_in(list, table));
    if (position == std::ssize(names) || !table.is(Value::Kind::table)) {
      base.items.push_back(table);
      continue;
    }
    merge_table(base.items[position], table, list);
    // A second table of this name is the user's mistake, which the plan reports.
    names[position] = "\n";
  }
}

void merge_table(Value& base, const Value& over, const std::string& path) {
  constexpr std::array<std::string_view, 5> kAdded = {"note", "source.stated", "source.from_code",
                                                      "source.calibrated", "source.inferred"};
  for (std::size_t k = 0; k < over.keys.size(); ++k) {
    const std::string key = path.empty() ? over.keys[k] : path + "." + over.keys[k];
    Value item = over.items[k];
    Value* old = base.find(over.keys[k]);
    if (old != nullptr && (key == "method" || key == "setting" || key == "measure")) {
      merge_named(*old, item, key);
    } else if (old != nullptr && contains(kAdded, key)) {
      make_list(*old);
      make_list(item);
      old->items.insert(old->items.end(), item.items.begin(), item.items.end());
    } else if (old != nullptr && old->is(Value::Kind::table) && item.is(Value::Kind::table) &&
               !replaces_whole(item)) {
      merge_table(*old, item, key);
    } else {
      base.entry(over.keys[k]) = item;
    }
  }
}

// Keys may hold points themselves, as a sweep's do.
bool remove_path(Value& value, std::string_view path, std::string_view list = "") {
  for (std::size_t k = 0; k < value.items.size(); ++k) {
    const bool keyed = value.is(Value::Kind::table);
    const std::string name = keyed ? value.keys[k] : identity_in(list, value.items[k]);
    if (path == name) {
      if (keyed) value.keys.erase(value.keys.begin() + static_cast<Index>(k));
      value.items.erase(value.items.begin() + static_cast<Index>(k));
      return true;
    }
    if (path.starts_with(name + ".") &&
        remove_path(value.items[k], path.substr(name.size() + 1), name))
      return true;
  }
  return false;
}

// A base in another folder must go on finding its own files, and running its commands there.
void anchor_paths(Value& value, std::string_view key, const Path& folder) {
  constexpr std::array<std::string_view, 5> kPathKeys = {"file", "design", "response_file", "path",
                                                         "folder"};
  const std::string_view last = key.substr(key.rfind('.') + 1);
  if (last == "parameters" || last == "groups" || last == "hypothesis") return;
  if (value.is(Value::Kind::text) && contains(kPathKeys, last) && !value.text.empty() &&
      value.text != "-")
    value.text = (folder / value.text).lexically_normal().string();
  if (value.find("command") != nullptr && value.find("folder") == nullptr)
    value.entry("folder") = Value::of(std::string("."));
  for (std::size_t k = 0; k < value.items.size(); ++k)
    anchor_paths(value.items[k], value.is(Value::Kind::table) ? value.keys[k] : key, folder);
}

Path folder_of(const StudyFile& file) {
  const Value* given = file.document.find("folder");
  return ((given != nullptr ? file.folder / given->text : file.folder) / "").lexically_normal();
}

class StudyLoader {
 public:
  StudyFile bundled(const std::string& name) {
    return resolved({.document = parse_toml(bundled_study(name), name)}, name, true);
  }

  StudyFile file(const Path& path) {
    std::vector<std::string> notes;
    StudyFile study{.document = parse_toml(read_text_file(path.string(), notes, kMostStudyBytes),
                                           path.string()),
                    .folder = std::filesystem::absolute(path).parent_path()};
    if (study.document.find("name") == nullptr)
      study.document.entry("name") = Value::of(path.stem().string());
    std::error_code error;
    return resolved(std::move(study), std::filesystem::weakly_canonical(path, error).string(),
                    false);
  }

  StudyFile resolved(StudyFile study, const std::string& identity, bool is_bundled) {
    const bool cycles = contains(chain_, identity);
    chain_.push_back(identity);
    require(!cycles, "these studies extend one another in a cycle: {}", fmt::join(chain_, " -> "));
    require(++count_ <= kMostBases && chain_.size() <= kMostDepth,
            "{}: a study may have {} bases, {} deep", chain_[0], kMostBases, kMostDepth);
    Options top(study.document, "");
    Value whole;
    for (const std::string& name : top.texts("extends"))
      merge_table(whole, base(name, study, is_bundled, top), "");
    for (const std::string& path : top.texts("without")) {
      if (!remove_path(whole, path))
        top.fail("without", fmt::format("no base of this study has '{}'", path));
    }
    chain_.pop_back();
    if (top.find("extends") == nullptr) return study;
    study.document.erase("extends");
    study.document.erase("without");
    Value named;
    for (const char* key : {"name", "title"}) {
      if (const Value* value = study.document.find(key)) named.entry(key) = *value;
    }
    merge_table(named, whole, "");
    merge_table(named, study.document, "");
    named.origin = study.document.origin;
    study.document = std::move(named);
    return study;
  }

 private:
  Value base(const std::string& name, StudyFile& heir, bool heir_is_bundled, const Options& top) {
    std::error_code error;
    const Path path = heir.folder / name;
    const bool is_file = !heir_is_bundled && std::filesystem::is_regular_file(path, error);
    if (!is_file && !is_bundled(name)) {
      top.fail("extends",
               fmt::format("there is no file {}, and no bundled study '{}'; the nearest is '{}'",
                           path.string(), name, nearest(name, bundled_names())));
    }
    StudyFile found = is_file ? file(path) : bundled(name);
    const Path folder = folder_of(found);
    heir.bases.insert(heir.bases.end(), found.bases.begin(), found.bases.end());
    if (const Value* own = found.document.find("name")) heir.bases.push_back(own->plain());
    for (const char* key : {"name", "title", "folder"}) found.document.erase(key);
    if (is_file && folder != folder_of(heir)) anchor_paths(found.document, "", folder);
    return found.document;
  }

  std::vector<std::string> chain_;
  int count_ = 0;
};

}  // namespace

StudyFile load_study(const std::string& name_or_path) {
  std::error_code error;
  const bool bundled = !std::filesystem::is_regular_file(name_or_path, error) &&
                       contains(bundled_names(), name_or_path);
  return bundled ? StudyLoader().bundled(name_or_path) : StudyLoader().file(name_or_path);
}

Value bundled_document(const std::string& name) { return StudyLoader().bundled(name).document; }

StudyFile resolve_study(StudyFile file) {
  return StudyLoader().resolved(std::move(file), "the study", false);
}

}  // namespace hdsim
