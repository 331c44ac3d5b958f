#include "registry/description.hpp"

#include <fmt/format.h>

#include <charconv>
#include <iomanip>
#include <sstream>

namespace bvplab {
namespace {

/// Writer and Reader take the same fields in the same order, from transfer().
struct Writer {
    void operator()(std::string& text) { out << std::quoted(text) << '\n'; }
    template <class Number>
    void operator()(Number& number) {
        out << fmt::format("{}\n", number);
    }

    std::ostringstream out;
};

struct Reader {
    void operator()(std::string& text) const { *in >> std::quoted(text); }
    template <class Number>
    void operator()(Number& number) const {
        std::string word;
        *in >> word;
        if (std::from_chars(word.data(), word.data() + word.size(), number).ec != std::errc())
            in->setstate(std::ios::failbit);
    }

    std::istream* in;
};

template <class Archive, class Item, class Each>
void transfer_list(Archive& archive, std::vector<Item>& items, const Each& each) {
    constexpr std::size_t longest = 1000;
    std::size_t count = items.size();
    archive(count);
    items.resize(std::min(count, longest));
    for (Item& item : items) each(item);
}

/// Which alternative it holds. One that is read starts empty.
template <class Archive, class... Types>
void transfer_alternative(Archive& archive, std::variant<Types...>& value) {
    std::size_t index = value.index();
    archive(index);
    const std::array<std::variant<Types...>, sizeof...(Types)> empty{
        std::variant<Types...>(std::in_place_type<Types>)...};
    if (index != value.index() && index < empty.size()) value = empty.at(index);
}

template <class Archive>
void transfer(Archive& archive, std::vector<Plugin>& plugins) {
    const auto texts = [&](std::vector<std::string>& list) { transfer_list(archive, list, std::ref(archive)); };
    transfer_list(archive, plugins, [&](Plugin& plugin) {
        transfer_alternative(archive, plugin.factory);
        PluginInfo& info = plugin.info;
        for (std::string* text : {&info.name, &info.summary, &info.version}) archive(*text);
        archive(info.priority);
        int is_eigensolver = plugin.is_eigensolver ? 1 : 0;
        archive(is_eigensolver);
        plugin.is_eigensolver = is_eigensolver != 0;
        texts(info.variants);
        transfer_list(archive, info.options, [&](Option& option) {
            archive(option.name);
            archive(option.help);
            transfer_alternative(archive, option.default_value);
            std::visit(std::ref(archive), option.default_value);
            texts(option.choices);
            archive(option.least);
            archive(option.most);
        });
    });
}

}  // namespace

std::string description_of(std::span<const Plugin> plugins) {
    std::vector<Plugin> copy(plugins.begin(), plugins.end());
    Writer writer;
    transfer(writer, copy);
    return writer.out.str();
}

std::vector<Plugin> read_description(std::istream& text) {
    std::vector<Plugin> plugins;
    Reader reader{&text};
    transfer(reader, plugins);
    return text ? plugins : std::vector<Plugin>();
}

}  // namespace bvplab
