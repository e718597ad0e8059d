// A plugin that knows link interface 1 alone, as one written for Transect 0.1 does.
#include "app/link/link_plugin.h"

using namespace transect;

// A plugin that was compiled then has these layouts and this name built in.
static_assert(std::string_view(TRANSECT_LINK_PLUGIN_IID) == "transect.LinkPlugin/1");
#if defined(__x86_64__) && defined(__GLIBCXX__)
static_assert(sizeof(Target) == 72 && sizeof(LinkStatus) == 176 && sizeof(LinkAddress) == 192);
static_assert(sizeof(Fix) == 72 && sizeof(Reading) == 88);
#endif

class BuoyLink final : public Link {
public:
    explicit BuoyLink(LinkListener& listener) : listener_(listener) {}

    void poll(double now_s) override {
        listener_.heard("a report");
        listener_.fix({.time_s = now_s, .position = {5.0, 60.0}});
        listener_.reading({.time_s = now_s,
                           .channel = "depth",
                           .unit = "m",
                           .value = 7.5,
                           .origin = {"sounder"}});
    }
    LinkStatus status() const override { return {.open = true, .drives = true, .mode = mode_}; }
    void hold(const Target& /*here*/, bool /*insist*/) override { mode_ = "held"; }
    void upload(const std::vector<Target>& mission) override {
        mode_ = std::to_string(mission.size()) + " items";
    }

private:
    LinkListener& listener_;
    std::string mode_;
};

class BuoyPlugin final : public QObject, public LinkPlugin {
    Q_OBJECT
    Q_PLUGIN_METADATA(IID TRANSECT_LINK_PLUGIN_IID)
    Q_INTERFACES(transect::LinkPlugin)

public:
    std::vector<std::string> protocols() const override { return {"buoy"}; }
    std::unique_ptr<Link> open(const LinkAddress& /*address*/, LinkListener& listener) override {
        return std::make_unique<BuoyLink>(listener);
    }
};

#include "buoy_plugin.moc"
