#include "timeline/lane.h"

static void drag(const MeloPointer *pointer)
{
    MeloWorkspace *workspace = pointer->window->workspace;
    melo_workspace_select_range(workspace, melo_workspace_snap(workspace, pointer->start_us),
                                melo_workspace_snap(workspace, pointer->time_us));
}

static void release(const MeloPointer *pointer)
{
    MeloWindow *window = pointer->window;
    if (pointer->dragged)
        melo_transport_seek(window->transport, window->workspace->range.from_us);
    else if (pointer->modifiers & GDK_SHIFT_MASK)
        melo_workspace_select_range(window->workspace, melo_transport_time(window->transport),
                                    pointer->time_us);
    else {
        if (window->workspace->range.to_us)
            melo_workspace_select_range(window->workspace, 0, 0);
        melo_transport_seek(window->transport, pointer->time_us);
    }
}

const MeloTool melo_range_tool = {.drag = drag, .release = release};
