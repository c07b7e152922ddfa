#include "engine/store/store.h"

#include <cerrno>
#include <limits>

#include <sys/file.h>

#include "engine/store/old_formats.h"
#include "scenarios/generators/description.h"
#include "scenarios/study/study.h"
#include "support/base/require.h"
#include "support/system/limits.h"
#include "support/values/options.h"

namespace hdsim {
namespace {

constexpr const char* kStoreName = "results.sqlite";

std::string texts_as_toml(const std::vector<std::string>& texts) {
  return Value::of_texts(texts).inline_toml();
}

std::string groups_as_toml(const CellOutline& cell) {
  std::string text;
  for (const auto& [name, members] : cell.groups)
    text += Value::of(name).inline_toml() + " = " + texts_as_toml(members) + "\n";
  return text;
}

std::vector<std::string> texts_of(const Value& list) {
  std::vector<std::string> texts;
  for (const Value& item : list.items) texts.push_back(item.text);
  return texts;
}

Value parse_stored_value(const std::string& text) {
  return parse_toml("value = " + text, kStoreName).items.at(0);
}

std::string facts_as_toml(const CellOutline& cell) {
  const DataFacts& facts = cell.facts;
  Value table;
  for (const CellScore& score : cell.scores)
    table.entry("scores").entry(score.name) = Value::of(score.key);
  table.entry("identity") = Value::of(facts.identity);
  table.entry("signals_named") = Value::of_boolean(facts.signals_named);
  table.entry("runs_command") = Value::of_boolean(facts.runs_command);
  if (facts.truth_seed) table.entry("truth_seed") = Value::of(*facts.truth_seed);
  table.entry("truth_statement") = Value::of(facts.truth_statement);
  table.entry("description") = Value::of_texts(facts.description);
  return table.inline_toml();
}

void read_facts(const std::string& text, CellOutline& cell) {
  const Value table = parse_stored_value(text);
  Options stored(table, "facts");
  cell.facts = {.identity = stored.text("identity").value_or(""),
                .signals_named = stored.boolean("signals_named").value_or(false),
                .runs_command = stored.boolean("runs_command").value_or(false),
                .truth_seed = stored.integer("truth_seed", 0, std::numeric_limits<Index>::max()),
                .truth_statement = stored.text("truth_statement").value_or(""),
                .description = texts_of(stored.required("description"))};
  cell.facts.description.resize(kDataAspects.size());
  if (const Value* scores = table.find("scores")) {
    for (std::size_t k = 0; k < scores->keys.size(); ++k)
      cell.scores.push_back({scores->keys[k], scores->items[k].text});
  }
}

constexpr const char* kCreateCells =
    "CREATE TABLE cells (cell INTEGER PRIMARY KEY, setting TEXT, swept TEXT, replicates "
    "INTEGER, simulated INTEGER, listed TEXT, term_groups TEXT, facts TEXT)";
constexpr const char* kCreateSeries =
    "CREATE TABLE series (cell INTEGER, label TEXT, method TEXT, series TEXT, definition TEXT, "
    "revision INTEGER, column_names TEXT, files TEXT, traits TEXT)";

std::string files_as_toml(const Provenance& provenance) {
  if (!provenance.files) return "";
  Value table;
  for (const auto& [name, hash] : *provenance.files) table.entry(name) = Value::of(hash);
  require_writable(table);
  return table.inline_toml();
}

Series series_of(const Database::Row& row) {
  Series series{.label = row.text(1),
                .method = row.text(2),
                .key = row.text(3),
                .definition = parse_stored_value(row.text(4)),
                .provenance = {static_cast<int>(row.integer(5)), row.text(6)}};
  if (!row.text(7).empty()) {
    const Value table = parse_stored_value(row.text(7));
    auto& files = series.provenance.files.emplace();
    for (std::size_t k = 0; k < table.keys.size(); ++k) files[table.keys[k]] = table.items[k].text;
  }
  const Value traits = row.text(8).empty() ? Value() : parse_stored_value(row.text(8));
  series.traits = MethodTraits::from_table(traits, series.method);
  return series;
}

}  // namespace

Store::Store(const std::filesystem::path& file, Lock lock)
    : folder_(file.parent_path()), lock_(std::move(lock)), database_(file, lock_ != nullptr) {
  const std::int64_t version = format_version();
  std::int64_t tables = 0;
  database_.run("SELECT count(*) FROM sqlite_master", {},
                [&](const Database::Row& row) { tables = row.integer(0); });
  require(version <= kFormatVersion,
          "{} has format version {}, and this hdsim reads up to {}; upgrade it", file.string(),
          version, kFormatVersion);
  if (version > 0) return;
  if (tables > 0 || !lock_) throw DamagedStore(file.string() + " is not a results store");
  database_.transaction([&] {
    database_.run("CREATE TABLE facts (key TEXT PRIMARY KEY, value TEXT NOT NULL)");
    database_.run(kCreateCells);
    database_.run(kCreateSeries);
    database_.run(
        "CREATE TABLE outcomes (series TEXT, replicate INTEGER, seconds REAL, failure TEXT, result "
        "BLOB, PRIMARY KEY (series, replicate))");
    database_.run(fmt::format("PRAGMA user_version = {}", kFormatVersion).c_str());
  });
}

std::int64_t Store::format_version() const {
  std::int64_t version = 0;
  database_.run("PRAGMA user_version", {},
                [&](const Database::Row& row) { version = row.integer(0); });
  return version;
}

Store::Lock Store::lock_folder(const std::filesystem::path& folder,
                               const std::function<void()>& before_waiting) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  require(!error, "cannot create the folder {}: {}", folder.string(), error.message());
  Lock lock(std::fopen((folder / ".lock").c_str(), "ae"), std::fclose);
  const int cause = errno;
  require(lock != nullptr, "cannot write in {}: {}", folder.string(),
          std::generic_category().message(cause));
  // Some network disks have no locks; that is no reason to refuse.
  const bool taken = flock(fileno(lock.get()), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  require(
      !taken || before_waiting,
      "another hdsim process is writing in {}; wait for it, or choose another folder with ‹out›",
      folder.string());
  if (taken) {
    before_waiting();
    while (flock(fileno(lock.get()), LOCK_EX) != 0 && errno == EINTR) continue;
  }
  return lock;
}

Store Store::open_to_write(const std::filesystem::path& folder,
                           const std::function<void()>& before_waiting) {
  return {folder / kStoreName, lock_folder(folder, before_waiting)};
}

void Store::verify() const {
  std::string verdict;
  database_.run("PRAGMA quick_check(1)", {},
                [&](const Database::Row& row) { verdict = row.text(0); });
  try {
    require(verdict == "ok", "its pages are inconsistent");
    std::set<std::string> seen;
    for (const CellOutline& cell : outline().cells) {
      for (const Series& series : cell.series) {
        if (seen.insert(series.key).second)
          each_outcome(series.key, kMostReplicates, [](const Outcome&) {});
      }
    }
  } catch (const InputError& error) {
    throw DamagedStore(
        fmt::format("{} is damaged ({})", (folder_ / kStoreName).string(), error.what()));
  }
}

std::string Store::damage(const std::filesystem::path& folder) {
  try {
    open_to_read(folder).verify();
    return "";
  } catch (const DamagedStore& error) {
    return error.what();
  }
}

std::string Store::set_aside_if_damaged(const std::filesystem::path& folder) {
  if (!exists(folder)) return "";
  const Lock lock = lock_folder(folder, {});
  const std::string found = damage(folder);
  if (found.empty()) return "";
  std::filesystem::path aside = folder / "damaged.sqlite";
  for (int number = 2; std::filesystem::exists(aside); ++number)
    aside = folder / fmt::format("damaged-{}.sqlite", number);
  std::error_code no_journal;
  std::filesystem::rename((folder / kStoreName).string() + "-journal", aside.string() + "-journal",
                          no_journal);
  std::filesystem::rename(folder / kStoreName, aside);
  return fmt::format("{}. It is now {}, and any work that only it held is redone", found,
                     aside.filename().string());
}

bool Store::exists(const std::filesystem::path& folder) {
  std::error_code error;
  return std::filesystem::is_regular_file(folder / kStoreName, error) &&
         std::filesystem::file_size(folder / kStoreName, error) > 0;
}

std::vector<std::string> Store::subfolders(const std::filesystem::path& folder) {
  std::vector<std::string> names;
  if (exists(folder)) return names;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    if (exists(entry.path())) names.push_back(entry.path().filename().string());
  }
  std::sort(names.begin(), names.end());
  return names;
}

Store Store::open_to_read(const std::filesystem::path& folder) {
  const bool is_file = folder.filename() == kStoreName;
  const std::filesystem::path home =
      is_file ? std::filesystem::absolute(folder).parent_path() : folder;
  require(exists(home), "{} holds no {}; give the folder that a run wrote", home.string(),
          kStoreName);
  Store store(home / kStoreName, Lock(nullptr, std::fclose));
  if (!store.has_outline()) throw DamagedStore(home.string() + " holds no study yet");
  return store;
}

std::string Store::fact(const std::string& key) const {
  std::string value;
  database_.run("SELECT value FROM facts WHERE key = ?", {key},
                [&](const Database::Row& row) { value = row.text(0); });
  return value;
}

void Store::set_fact(const std::string& key, const std::string& value) {
  database_.run("REPLACE INTO facts VALUES (?, ?)", {key, value});
}

Outline Store::outline() const {
  const Value document = parse_toml(fact("study"), kStoreName);
  Outline outline{.document = document,
                  .settings = read_study_settings(document),
                  .swept_keys = swept_keys(document)};
  const bool has_facts = format_version() >= 3;
  database_.run(fmt::format("SELECT setting, swept, replicates, simulated, listed, term_groups{} "
                            "FROM cells ORDER BY cell",
                            has_facts ? ", facts" : "")
                    .c_str(),
                {}, [&](const Database::Row& row) {
                  CellOutline cell{.setting = row.text(0),
                                   .swept = texts_of(parse_stored_value(row.text(1))),
                                   .replicates = row.integer(2),
                                   .simulated = row.integer(3) != 0,
                                   .listed = texts_of(parse_stored_value(row.text(4)))};
                  const Value groups = parse_toml(row.text(5), kStoreName);
                  for (std::size_t k = 0; k < groups.keys.size(); ++k)
                    cell.groups[groups.keys[k]] = texts_of(groups.items[k]);
                  if (has_facts) read_facts(row.text(6), cell);
                  outline.cells.push_back(std::move(cell));
                });
  database_.run(
      format_version() == 1
          ? "SELECT cell, label, method, series, definition, 1, '', '', '' FROM series "
            "ORDER BY rowid"
          : "SELECT cell, label, method, series, definition, revision, column_names, "
            "files, traits FROM series ORDER BY rowid",
      {}, [&](const Database::Row& row) {
        (row.integer(0) == 0 ? outline.set_aside : outline.cells.at(row.integer(0) - 1).series)
            .push_back(series_of(row));
      });
  if (!has_facts) infer_facts_from_keys(outline);
  return outline;
}

void Store::adopt(Outline& outline) {
  if (has_outline()) extend_outline(this->outline(), outline, folder_.string());
  set_outline(outline);
}

void Store::remove_outcomes(const Discards& discards) {
  // The keys of a series' scores go on with a slash, and '0' is the character after that.
  for (const std::string& key : discards.whole)
    database_.run(
        "DELETE FROM outcomes WHERE series = ?1 OR (series > ?1 || '/' AND series < ?1 || '0')",
        {key});
  for (const std::string& key : discards.failures)
    database_.run("DELETE FROM outcomes WHERE series = ? AND failure != ''", {key});
}

void Store::discard(const Discards& discards) {
  database_.transaction([&] { remove_outcomes(discards); });
}

std::vector<Series> Store::series_left_by(const Outline& next) const {
  if (!has_outline()) return {};
  std::set<std::string> placed;
  for (const CellOutline& cell : next.cells) {
    for (const Series& series : cell.series) placed.insert(series.key);
  }
  Outline before = outline();
  std::vector<Series> left = std::move(before.set_aside);
  for (const CellOutline& cell : before.cells)
    left.insert(left.end(), cell.series.begin(), cell.series.end());
  std::erase_if(left, [&](const Series& series) {
    return !placed.insert(series.key).second || finished(series.key, kMostReplicates).empty();
  });
  return left;
}

void Store::set_outline(const Outline& outline, const Discards& discards) {
  require_writable(outline.document);
  const auto insert_series = [&](std::int64_t cell, const Series& series) {
    database_.run("INSERT INTO series VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                  {cell, series.label, series.method, series.key, series.definition.inline_toml(),
                   std::int64_t{series.provenance.revision}, series.provenance.column_names,
                   files_as_toml(series.provenance), series.traits.as_table().inline_toml()});
  };
  database_.transaction([&] {
    remove_outcomes(discards);
    const std::vector<Series> set_aside = series_left_by(outline);
    if (format_version() < kFormatVersion) {
      for (const char* statement : {"DROP TABLE cells", kCreateCells, "DROP TABLE series"})
        database_.run(statement);
      database_.run(kCreateSeries);
      database_.run(fmt::format("PRAGMA user_version = {}", kFormatVersion).c_str());
    }
    set_fact("study", outline.document.document());
    database_.run("DELETE FROM cells");
    database_.run("DELETE FROM series");
    std::int64_t number = 0;
    for (const CellOutline& cell : outline.cells) {
      database_.run("INSERT INTO cells VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                    {++number, cell.setting, texts_as_toml(cell.swept), cell.replicates,
                     std::int64_t{cell.simulated ? 1 : 0}, texts_as_toml(cell.listed),
                     groups_as_toml(cell), facts_as_toml(cell)});
      for (const Series& series : cell.series) insert_series(number, series);
    }
    for (const Series& series : set_aside) insert_series(0, series);
  });
}

void Store::remove_if_unused() {
  if (has_outline()) return;
  std::error_code ignored;
  for (const std::filesystem::path& path : {folder_ / kStoreName, folder_ / ".lock", folder_})
    std::filesystem::remove(path, ignored);
}

void Store::append(const std::vector<StoredOutcome>& outcomes) {
  if (outcomes.empty()) return;
  database_.transaction([&] {
    for (const StoredOutcome& outcome : outcomes) {
      database_.run(
          "INSERT INTO outcomes VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT (series, replicate) DO "
          "UPDATE SET seconds = ?3, failure = ?4, result = ?5 WHERE failure != '' AND ?4 = ''",
          {outcome.series, outcome.replicate, outcome.seconds, outcome.failure,
           Database::Blob{outcome.bytes}});
    }
  });
}

Indices Store::finished(const std::string& series, Index last) const {
  Indices replicates;
  database_.run(
      "SELECT replicate FROM outcomes WHERE series = ? AND replicate <= ? ORDER BY replicate",
      {series, last}, [&](const Database::Row& row) { replicates.push_back(row.integer(0)); });
  return replicates;
}

Indices Store::succeeded(const std::string& series, Index last) const {
  Indices replicates;
  database_.run(
      "SELECT replicate FROM outcomes WHERE series = ? AND replicate <= ? AND failure = '' ORDER "
      "BY replicate",
      {series, last}, [&](const Database::Row& row) { replicates.push_back(row.integer(0)); });
  return replicates;
}

std::optional<StoredOutcome> Store::find(const std::string& series, Index replicate) const {
  std::optional<StoredOutcome> found;
  database_.run("SELECT seconds, failure, result FROM outcomes WHERE series = ? AND replicate = ?",
                {series, replicate}, [&](const Database::Row& row) {
                  found = {series, replicate, row.real(0), row.text(1), row.text(2)};
                });
  return found;
}

Outcome Store::scored(
    const CellOutline& cell, const Series& series, Outcome outcome,
    const std::function<void(const std::string&, const std::string&)>& unscored) const {
  for (const CellScore& score : cell.scores) {
    const std::optional<StoredOutcome> found = find(score.key_for(series), outcome.replicate);
    if (!found) continue;
    if (!found->failure.empty() && unscored) unscored(score.name, found->failure);
    const Result scores = found->decoded().result;
    for (const Extra& extra : scores.extras()) outcome.result.set_extra(extra);
  }
  return outcome;
}

// One short query for each, so that a slow reader never keeps a running study from saving.
void Store::each_outcome(const std::string& series, Index last,
                         const std::function<void(const Outcome&)>& visit) const {
  for (const Index replicate : finished(series, last)) {
    // A refit may have discarded it since.
    if (const std::optional<StoredOutcome> found = find(series, replicate)) visit(found->decoded());
  }
}

}  // namespace hdsim
