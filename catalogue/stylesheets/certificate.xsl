<?xml version="1.0" encoding="UTF-8"?>
<!-- Lays out what evidence.xsl makes as a certificate, in the language of the distribution. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:e="urn:vartai:evidence:1" exclude-result-prefixes="e">
  <xsl:output method="html" encoding="UTF-8" indent="no"/>
  <xsl:param name="language" select="'lt'"/>

  <xsl:template match="/e:Evidence">
    <xsl:variable name="issuer" select="e:Field[@name = 'issuer'][1]"/>
    <xsl:variable name="register" select="e:Field[@name = 'register'][1]"/>
    <xsl:variable name="title" select="e:Field[@name = 'document'][1]"/>
    <xsl:variable name="number" select="e:Field[@name = 'number'][1]"/>
    <xsl:variable name="issued" select="e:Field[@name = 'issued'][1]"/>
    <xsl:variable name="remarks" select="e:Field[@name = 'remark']"/>
    <xsl:variable name="placed" select="$issuer | $register | $title | $number | $issued | $remarks"/>
    <html lang="{$language}">
      <head>
        <title><xsl:apply-templates select="$title/e:Value"/></title>
        <style>
          @page { margin: 18mm 22mm 20mm }
          body { color: #17211e; font-size: 10pt }
          p { margin: 0 }
          .issuer { font-size: 12pt; font-weight: bold; color: #0a4232; text-align: center }
          .register { color: #4d5a55; text-align: center; margin-top: 2pt }
          .letterhead { border-bottom: 1.5pt solid #0f5b45; padding-bottom: 10pt }
          h1 { font-size: 18pt; text-align: center; margin: 22pt 0 4pt }
          .reference { color: #4d5a55; text-align: center; margin-bottom: 6pt }
          .section { font-size: 10.5pt; font-weight: bold; color: #0a4232; background-color: #e6f2ed; padding: 4pt 6pt; margin: 13pt 0 1pt }
          th, td { padding: 3.5pt 6pt; border-bottom: 0.5pt solid #d5dcd8; vertical-align: top }
          .label { color: #4d5a55; font-weight: normal }
          .remark { margin-top: 14pt; font-style: italic }
          .origin { margin-top: 14pt; font-size: 8pt; color: #4d5a55 }
        </style>
      </head>
      <body>
        <div class="letterhead">
          <p class="issuer"><xsl:apply-templates select="$issuer/e:Value"/></p>
          <p class="register"><xsl:apply-templates select="$register/e:Value"/></p>
        </div>
        <h1><xsl:apply-templates select="$title/e:Value"/></h1>
        <p class="reference">
          <xsl:apply-templates select="$issued/e:Value"/>
          <xsl:for-each select="$number">
            <xsl:choose>
              <xsl:when test="$language = 'lt'"> Nr. </xsl:when>
              <xsl:otherwise>, No. </xsl:otherwise>
            </xsl:choose>
            <xsl:apply-templates select="e:Value"/>
          </xsl:for-each>
        </p>
        <xsl:call-template name="fields">
          <xsl:with-param name="fields" select="e:Field[count(. | $placed) != count($placed)]"/>
        </xsl:call-template>
        <xsl:call-template name="groups"/>
        <xsl:for-each select="$remarks">
          <p class="remark"><xsl:apply-templates select="e:Value"/></p>
        </xsl:for-each>
        <p class="origin">
          <xsl:choose>
            <xsl:when test="$language = 'lt'">Dokumentas automatiškai parengtas pagal registro duomenis ir teikiamas per vienkartinio duomenų pateikimo techninę sistemą (Reglamento (ES) 2018/1724 14 straipsnis).</xsl:when>
            <xsl:otherwise>This document was made automatically from the register's data, and is provided through the Once-Only Technical System (Article 14 of Regulation (EU) 2018/1724).</xsl:otherwise>
          </xsl:choose>
        </p>
      </body>
    </html>
  </xsl:template>

  <xsl:template match="e:Label | e:Value">
    <xsl:if test="not(@xml:lang) or @xml:lang = $language"><xsl:value-of select="."/></xsl:if>
  </xsl:template>

  <!-- The first group of a name lays out all its namesakes: as one table, if they have the same fields and nothing else. -->
  <xsl:key name="alike" match="e:Group" use="concat(generate-id(..), ' ', @name)"/>

  <xsl:template name="groups">
    <xsl:apply-templates select="e:Group[generate-id() = generate-id(key('alike', concat(generate-id(..), ' ', @name))[1])]"/>
  </xsl:template>

  <xsl:template match="e:Group">
    <xsl:variable name="rows" select="key('alike', concat(generate-id(..), ' ', @name))"/>
    <xsl:variable name="columns" select="e:Field"/>
    <xsl:variable name="out-of-line">
      <xsl:for-each select="$rows/e:Field">
        <xsl:variable name="column" select="count(preceding-sibling::e:Field) + 1"/>
        <xsl:if test="@name != $columns[$column]/@name or count(../e:Field) != count($columns)">x</xsl:if>
      </xsl:for-each>
    </xsl:variable>
    <xsl:choose>
      <xsl:when test="count($rows) = 1 or $rows/e:Group or count($columns) > 6 or string($out-of-line)">
        <xsl:for-each select="$rows">
          <div class="section"><p><xsl:apply-templates select="e:Label"/></p></div>
          <xsl:call-template name="fields"><xsl:with-param name="fields" select="e:Field"/></xsl:call-template>
          <xsl:call-template name="groups"/>
        </xsl:for-each>
      </xsl:when>
      <xsl:otherwise>
        <div class="section"><p><xsl:apply-templates select="e:Label"/></p></div>
        <table>
          <thead>
            <tr><xsl:for-each select="$columns"><th class="label"><xsl:apply-templates select="e:Label"/></th></xsl:for-each></tr>
          </thead>
          <tbody>
            <xsl:for-each select="$rows">
              <tr><xsl:for-each select="e:Field"><td><xsl:apply-templates select="e:Value"/></td></xsl:for-each></tr>
            </xsl:for-each>
          </tbody>
        </table>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="fields">
    <xsl:param name="fields"/>
    <xsl:if test="$fields">
      <table>
        <colgroup><col width="34%"/><col width="66%"/></colgroup>
        <tbody>
          <xsl:for-each select="$fields">
            <tr>
              <td class="label"><xsl:apply-templates select="e:Label"/></td>
              <td><xsl:apply-templates select="e:Value"/></td>
            </tr>
          </xsl:for-each>
        </tbody>
      </table>
    </xsl:if>
  </xsl:template>
</xsl:stylesheet>
