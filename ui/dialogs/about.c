#include "dialogs/program.h"

void melo_show_about(MeloWindow *window, int unused)
{
    static const char *papers[] = {
        "Gillet and Richard: Automatic Labelling of Tabla Signals",
        "Kalyan, Sankaranarayanan and David: Audio Segmentation Using A Priori Information in the Context of "
        "Karnatic Music",
        "Gainza et al.: Single Note Ornaments Transcription for the Irish Tin Whistle Based on Onset "
        "Detection",
        "Loscos et al.: Low Level Descriptors for Automatic Violin Transcription",
        "Nesbit et al.: Towards Automatic Transcription of Australian Aboriginal Music",
        NULL};
    static const char *data[] = {"Böck, Bello and the Ballroom set: onsets and beats",
                                 "Hsu and Jang: MIR-1K",
                                 "Wang et al.: SSVD",
                                 "Bittner et al.: vocadito",
                                 "Köküer, Ali-MacLachlan, Kearney and Jančovič: ITM-Flute",
                                 "Duan and Pardo: Bach10",
                                 "Dong et al.: Bach Violin Dataset",
                                 "University of Iowa: Musical Instrument Samples",
                                 "CompMusic: Tabla Solo, Carnatic Varnam and tabla strokes",
                                 "MTG-UPF: Saraga",
                                 "Nuttall, Serra and Pearson: svara labels",
                                 "mmiron, msarkar, loofa and Tabalchi: tabla strokes",
                                 "J. Nehring: DidgeLab",
                                 "FreePats: claves",
                                 NULL};
    AdwAboutWindow *about = g_object_new(ADW_TYPE_ABOUT_WINDOW, "transient-for", window, "application-name",
                                         "Melograph", "application-icon", MELO_APP_ID, "version",
                                         MELO_VERSION, "license-type", GTK_LICENSE_GPL_3_0, "comments",
                                         _("Transcribe field recordings with knowledge of their tradition, "
                                           "correct the result, and print a score."),
                                         NULL);
    /* Translators: say here who translated it, or that a machine did. */
    adw_about_window_set_translator_credits(about, _("translator-credits"));
    adw_about_window_add_acknowledgement_section(about, _("Published Methods"), papers);
    adw_about_window_add_acknowledgement_section(about, _("Recordings and Labels"), data);
    adw_about_window_add_legal_section(about, _("Fitted Models"), NULL, GTK_LICENSE_CUSTOM,
                                       _("Some models were fitted on material for non-commercial use only. "
                                         "The terms of each lie beside it in the data folder."));
    gtk_window_present(GTK_WINDOW(about));
}
