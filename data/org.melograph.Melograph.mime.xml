<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-melograph">
    <comment>Melograph project</comment>
    <comment xml:lang="fr">Projet Melograph</comment>
    <comment xml:lang="hi">Melograph परियोजना</comment>
    <sub-class-of type="application/json"/>
    <icon name="org.melograph.Melograph"/>
    <glob pattern="*.melograph"/>
    <magic priority="60">
      <match type="string" offset="0" value="{&quot;format&quot;: &quot;melograph&quot;"/>
    </magic>
  </mime-type>
</mime-info>
