<?xml version="1.0" encoding="UTF-8"?>
<schemalist>
  <enum id="org.melograph.Melograph.WindowShape">
    <value nick="hann" value="0"/>
    <value nick="hamming" value="1"/>
    <value nick="blackman-harris" value="2"/>
    <value nick="rectangle" value="3"/>
  </enum>
  <schema id="org.melograph.Melograph" path="/org/melograph/Melograph/">
    <key name="window-size" type="(ii)">
      <default>(1360, 820)</default>
      <summary>Size of the window</summary>
    </key>
    <key name="window-maximized" type="b">
      <default>false</default>
      <summary>Whether the window is maximised</summary>
    </key>
    <key name="side-pane" type="b">
      <default>true</default>
      <summary>Whether the side pane is open</summary>
    </key>
    <key name="bottom-pane" type="b">
      <default>false</default>
      <summary>Whether the score pane is open</summary>
    </key>
    <key name="recent-files" type="as">
      <default>[]</default>
      <summary>Recent files as URIs, the latest first</summary>
    </key>
    <key name="recent-views" type="a{s(xx)}">
      <default>{}</default>
      <summary>The part of each recent file that was in view, in microseconds</summary>
    </key>
    <key name="profile" type="s">
      <default>'voice'</default>
      <summary>The profile last used</summary>
    </key>
    <key name="balance" type="d">
      <default>0.0</default>
      <summary>From 0, the recording alone, to 1, the transcription alone</summary>
      <range min="0" max="1"/>
    </key>
    <key name="output-device" type="s">
      <default>''</default>
      <summary>Name of the sound device, or empty for the default</summary>
    </key>
    <key name="buffer-ms" type="i">
      <default>60</default>
      <summary>Latency asked of the sound device</summary>
      <range min="10" max="500"/>
    </key>
    <key name="extra-latency-ms" type="i">
      <default>0</default>
      <summary>Delay that the device does not report, as with wireless headphones</summary>
      <range min="0" max="1000"/>
    </key>
    <key name="snap-taps" type="b">
      <default>true</default>
      <summary>Whether tapped beats snap to onsets</summary>
    </key>
    <key name="review-plays" type="b">
      <default>true</default>
      <summary>Whether going to a doubtful event plays it</summary>
    </key>
    <key name="colour-scheme" type="s">
      <default>'system'</default>
      <summary>Light or dark</summary>
      <choices>
        <choice value="system"/>
        <choice value="light"/>
        <choice value="dark"/>
      </choices>
    </key>
    <key name="spectrogram-window-ms" type="i">
      <default>0</default>
      <summary>Length of the spectrogram window, or 0 to suit the pitch range</summary>
      <range min="0" max="400"/>
    </key>
    <key name="spectrogram-window-shape" enum="org.melograph.Melograph.WindowShape">
      <default>'hann'</default>
      <summary>Shape of the spectrogram window</summary>
    </key>
    <key name="spectrogram-range-db" type="i">
      <default>70</default>
      <summary>Range of levels that the spectrogram shows</summary>
      <range min="20" max="140"/>
    </key>
    <key name="scale-lines" type="b">
      <default>true</default>
      <summary>Whether the scale is drawn on the spectrogram</summary>
    </key>
    <key name="pitch-curve" type="b">
      <default>true</default>
      <summary>Whether the pitch curve is drawn on the spectrogram</summary>
    </key>
  </schema>
</schemalist>
